/**
 * What the editor loads at its start: enough to put the nodes in the palette, and to label and validate them. Each
 * node's HTML loads it and then registers its own type; the first copy serves them all. The forms are in `forms.ts`.
 */
import "./styles/form.css";
import "./styles/controls.css";
import "./styles/preview.css";
import "./styles/designers.css";
import "./styles/sidebar.css";
import { registerLink } from "./register/link";
import { registerNode } from "./register/node";

window.Placard ??= { registerLink, registerNode };
