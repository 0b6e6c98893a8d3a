import { deviceNode } from "./runtime/register";

export = deviceNode("f8000", "f8000-screen");
