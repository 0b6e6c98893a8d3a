import { deviceNode } from "./runtime/register";

export = deviceNode("alpha", "alpha-string");
