/** Finds frames in a stream of bytes, in either direction and in all three formats. */
import { checksum16 } from "./frame";
import { ETX, STX, type Format } from "./tables/codes";

export interface Frame {
  /** The type code and address pairs, such as `Z00` or `a01,r1?`. A sign's reply has `000`. */
  to: string;
  format: Format;
  /** Each command's code letter and data, with one character for each byte. Damaged ones are left out. */
  commands: string[];
  /** Whether every command came with a checksum. */
  checksum: boolean;
  /** What is wrong with it, if anything. */
  fault?: "checksum" | "malformed" | "overflow";
}

/** Room for a memory dump, or for a large RGB picture. */
const MAX_FRAME = 1024 * 1024;
const HEADER = /^[!-~][\dA-Fa-f?]{2}(,[!-~][\dA-Fa-f?]{2})*$/;
const MAX_HEADER = 1024;

export class FrameDecoder {
  /** Set while inside a frame. */
  private format: Format | undefined;
  private content = "";
  private inHeader = false;
  /** An escape sequence that is not complete yet. */
  private escape = "";

  /** Whether a frame has begun and not ended. */
  get inFrame(): boolean {
    return this.format !== undefined;
  }

  /** Takes the next bytes, in any chunking, and gives the frames that they complete. */
  push(bytes: Uint8Array): Frame[] {
    const frames: Frame[] = [];
    for (const byte of bytes) {
      if (byte === 0x01) this.start("raw");
      else if (this.format === "raw") this.take(byte, frames);
      else this.unescape(String.fromCharCode(byte), frames);
    }
    return frames;
  }

  /** Drops an unfinished frame. */
  reset(): void {
    this.format = undefined;
    this.content = "";
    this.escape = "";
  }

  private start(format: Format): void {
    this.reset();
    this.format = format;
    this.inHeader = true;
  }

  private unescape(character: string, frames: Frame[]): void {
    const sequence = this.escape + character;
    this.escape = "";
    const isShort = sequence.length === 2 && /^\][ -?}]/.test(sequence);
    if (isShort || (sequence.length === 3 && /^_[\dA-F]{2}/i.test(sequence))) {
      const byte = isShort ? sequence.charCodeAt(1) - 0x20 : parseInt(sequence.slice(1), 16);
      if (byte === 0x01) this.start(isShort ? "printable-2" : "printable-3");
      else this.take(byte, frames);
    } else if (character === "]" || character === "_" || (sequence.length === 2 && /^_[\dA-F]/i.test(sequence))) {
      this.escape = character === "]" || character === "_" ? character : sequence;
    } else {
      this.take(character.charCodeAt(0), frames);
    }
  }

  private take(byte: number, frames: Frame[]): void {
    if (!this.format) return;
    if (byte === 0x04 || this.content.length >= MAX_FRAME) {
      const frame = parseFrame(this.content, this.format);
      frames.push(byte === 0x04 ? frame : { ...frame, commands: [], fault: "overflow" });
      this.reset();
      return;
    }
    // A stray SOH in noise must not hide the frames behind it.
    if (this.inHeader && (byte === 0x02 ? !HEADER.test(this.content) : this.content.length > MAX_HEADER)) {
      frames.push({ to: "", format: this.format, commands: [], checksum: false, fault: "malformed" });
      this.reset();
      return;
    }
    if (byte === 0x02) this.inHeader = false;
    this.content += String.fromCharCode(byte);
  }
}

function parseFrame(content: string, format: Format): Frame {
  const [to, ...sections] = content.split(STX);
  const frame: Frame = { to, format, commands: [], checksum: sections.length > 0 };
  if (sections.length === 0) frame.fault = "malformed";
  sections.forEach((section, index) => {
    const [command, ...tail] = section.split(ETX);
    const sum = tail.join(ETX);
    frame.checksum &&= sum !== "";
    if (command === "" || (tail.length === 0 && index < sections.length - 1)) frame.fault = "malformed";
    else if (sum !== "" && sum.toUpperCase() !== checksum16(command)) frame.fault = "checksum";
    else frame.commands.push(command);
  });
  return frame;
}
