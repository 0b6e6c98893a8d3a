import { deviceNode } from "./runtime/register";

export = deviceNode("escpos", "escpos-status");
