/** The A794's download mode. Each step there is answered with ACK or NAK. */
import { invalid, PlacardError } from "../../base/errors";
import { ACK } from "../codec/decode-replies";
import { encodeCode } from "../codec/encode-commands";
import type { CodeName } from "../codec/tables/commands";
import { SECTOR_BYTES } from "../codec/tables/operands";
import type { CommandNamed } from "../schema/command";
import type { Plan, Step } from "./steps";

/** The manual gives no time for erasing or checking a sector. */
const SLOW = 30_000;

function step(code: CodeName, meaning: string, values: number[] = [], length = 1): Step {
  return { bytes: encodeCode(code, values), meaning, answer: { first: ACK, length } };
}

/** A printer that is in download mode already does not know the command. */
const ENTER: Step = { ...step("download-mode", "Enter download mode"), optional: true };
export const REBOOT: Step = { bytes: encodeCode("reboot"), meaning: "Reboot" };

const lastSector = (read: (last: number) => object | undefined): Step => ({
  ...step("last-sector", "Ask for the last sector", [], 2),
  read: (answer) => read(answer[answer.length - 1]),
});

export function readFirmware(): Plan {
  const crc = (code: CodeName, name: string): Step => ({
    ...step(code, "Ask for a CRC", [], 3),
    timeout: SLOW,
    read: (answer) => ({ [name]: answer.readUInt16LE(1) }),
  });
  const partNumber: Step = {
    ...step("boot-part-number", "Ask for the part number", [], 13),
    read: (answer) => ({ partNumber: answer.toString("latin1", 1) }),
  };
  const asked = [partNumber, lastSector((last) => ({ lastSector: last }))];
  return {
    manner: "direct",
    steps: [ENTER, ...asked, crc("boot-crc", "bootCrc"), crc("firmware-crc", "firmwareCrc"), REBOOT],
  };
}

export function downloadFirmware(payload: CommandNamed<"download-firmware">): Plan {
  const { firmware, sector: first, eraseAll, blockSize, retries } = payload;
  if (firmware.length === 0) throw invalid("firmware is empty. Send the firmware file as a Buffer.");
  const needed = first + Math.ceil(firmware.length / SECTOR_BYTES) - 1;
  const checkRoom = (last: number): undefined => {
    if (needed <= last) return;
    const reason = `The firmware needs sector ${needed}, but the printer's last is ${last}. Nothing was erased`;
    throw new PlacardError("REJECTED", `${reason}; send reboot to end download mode.`);
  };
  const steps = [lastSector(checkRoom)];
  if (eraseAll) steps.push({ ...step("erase-firmware", "Erase all firmware"), timeout: SLOW * 4 });
  for (let sector = first; sector <= needed; sector++) {
    const start = (sector - first) * SECTOR_BYTES;
    const contents = firmware.subarray(start, start + SECTOR_BYTES);
    steps.push(step("select-sector", `Select sector ${sector}`, [sector]));
    if (!eraseAll) steps.push({ ...step("erase-sector", `Erase sector ${sector}`, [sector]), timeout: SLOW });
    for (let address = 0; address < contents.length; address += blockSize) {
      const block = contents.subarray(address, address + blockSize);
      steps.push({
        bytes: encodeCode("write-sector", [address, block.length], block),
        meaning: `Write sector ${sector} from ${address}`,
        answer: { first: ACK, length: 1 },
        progress: `flashing ${Math.floor(((start + address) * 100) / firmware.length)}%`,
      });
    }
    steps.push({ ...step("check-sector", `Check sector ${sector}`), timeout: SLOW });
  }
  return { manner: "direct", steps: [ENTER, ...steps.map((each) => ({ ...each, retries })), REBOOT] };
}
