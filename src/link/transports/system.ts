/**
 * A print queue of the operating system: CUPS on Linux and macOS, and the spooler on Windows. Each of the link's jobs
 * becomes one raw job there, and nothing comes back. No shell is involved: the queue's name is an argument or an
 * environment variable, and the bytes go to standard input.
 */
import { execFile } from "node:child_process";
import { errorCode, PlacardError, quote } from "../../base/errors";
import { ignore } from "../../base/util";
import type { Channel } from "./channel";
import { LIST_PRINTERS, PRINT_RAW } from "./windows-spooler";

interface Invocation {
  program: string;
  args: string[];
  env?: Record<string, string>;
}

const DEADLINE = 30_000;
const IS_WINDOWS = process.platform === "win32";

const powerShell = (script: string, env?: Invocation["env"]): Invocation => ({
  program: "powershell.exe",
  args: ["-NoProfile", "-NonInteractive", "-EncodedCommand", Buffer.from(script, "utf16le").toString("base64")],
  env,
});

/** Gives the program's output. A failure is `REJECTED` if the program said no, and `UNCERTAIN` if it never ended. */
function run({ program, args, env }: Invocation, input?: Buffer): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { env: { ...process.env, LC_ALL: "C", ...env }, timeout: DEADLINE, windowsHide: true };
    const child = execFile(program, args, options, (error, output, complaint) => {
      if (!error) resolve(output);
      else if (error.killed) {
        reject(new PlacardError("UNCERTAIN", `${program} did not end within ${DEADLINE / 1000} s.`));
      } else if (errorCode(error) === "ENOENT") {
        reject(new PlacardError("REJECTED", `${program} is missing. Install CUPS and its client programs.`));
      } else reject(new PlacardError("REJECTED", `The system's printing says: ${complaint.trim().slice(0, 300)}`));
    });
    child.stdin?.on("error", ignore).end(input);
  });
}

/** The queues that are set up on this host. It does not search the network. */
export async function listPrintQueues(): Promise<string[]> {
  if (IS_WINDOWS) return (await run(powerShell(LIST_PRINTERS))).split(/\r?\n/).filter(Boolean);
  const output = await run({ program: "lpstat", args: ["-a"] }).catch((error: unknown) => {
    if (String(error).includes("No destinations")) return "";
    throw error;
  });
  return output.match(/^\S+/gm) ?? [];
}

export async function openPrintQueue(name: string): Promise<Channel> {
  const queues = await listPrintQueues();
  if (!queues.some((queue) => queue.toLowerCase() === name.toLowerCase())) {
    const remedy =
      queues.length > 0 ? `Choose one of ${queues.slice(0, 20).join(", ")}.` : "Add the printer to the system.";
    throw new Error(`The system has no print queue ${quote(name)}. ${remedy}`);
  }
  const print = IS_WINDOWS
    ? powerShell(PRINT_RAW, { PLACARD_PRINTER: name })
    : { program: "lp", args: ["-s", "-d", name, "-o", "raw", "-t", "Placard"] };
  let written: Buffer[] = [];
  return {
    peer: name,
    listen: ignore,
    write: (bytes) => {
      written.push(bytes);
      return Promise.resolve();
    },
    endJob: async (verdict) => {
      const job = Buffer.concat(written);
      written = [];
      if (verdict === "submit" && job.length > 0) await run(print, job);
    },
    close: () => Promise.resolve(),
  };
}
