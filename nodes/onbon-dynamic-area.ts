import { deviceNode } from "./runtime/register";

export = deviceNode("onbon", "onbon-dynamic-area");
