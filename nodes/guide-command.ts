import { deviceNode } from "./runtime/register";

export = deviceNode("guide", "guide-command");
