/** The editor's bundle. Each node's HTML loads it and then registers its own type; the first copy serves them all. */
import "./style.css";
import { registerLink } from "./link-form";
import { registerNode } from "./node-form";

window.Placard ??= { registerLink, registerNode };
