/** An uploaded picture. It is stored in the flow, so a large one is scaled down first. */
import { isBlank } from "../../../src/base/util";
import { button, iconButton } from "../base/dom";
import { say } from "../base/texts";
import { isPictureUrl } from "../base/validate";
import type { Control } from "./binding";

const ACCEPTED = "image/png,image/jpeg,image/gif,image/webp,image/bmp,image/svg+xml";
/** A flow is deployed in one request, which Node-RED limits to 5 MB. Animations and drawings cannot be scaled. */
const BYTES = { keptWhole: 150_000, unscalable: 1_000_000 };
const UNSCALABLE = ["image/gif", "image/svg+xml"];
/** Wider than any paper. */
const LONGEST_SIDE = 1024;

function readAsDataUrl(blob: Blob): Promise<string> {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => {
      resolve(reader.result as string);
    };
    reader.onerror = reject;
    reader.readAsDataURL(blob);
  });
}

async function scaleDown(file: File): Promise<Blob> {
  if (file.size <= (UNSCALABLE.includes(file.type) ? BYTES.unscalable : BYTES.keptWhole)) return file;
  const original = await createImageBitmap(file);
  const scale = Math.min(1, LONGEST_SIDE / Math.max(original.width, original.height));
  const canvas = new OffscreenCanvas(Math.ceil(original.width * scale), Math.ceil(original.height * scale));
  canvas.getContext("2d")?.drawImage(original, 0, 0, canvas.width, canvas.height);
  const lossless = await canvas.convertToBlob({ type: "image/png" });
  if (lossless.size <= BYTES.keptWhole) return lossless;
  // WebP keeps a logo's transparency.
  return canvas.convertToBlob({ type: file.type === "image/jpeg" ? file.type : "image/webp", quality: 0.85 });
}

export const picture: Control = ({ field, value, change }) => {
  const file = $("<input type='file'>").attr("accept", ACCEPTED).hide();
  const thumbnail = $("<img class='placard-thumbnail' alt=''>");
  const note = $("<span class='placard-hint'>");
  const show = (url: unknown): void => {
    const isPicture = isPictureUrl(url);
    thumbnail.attr("src", isPicture ? url : null).toggle(isPicture);
    remove.toggle(!isBlank(url));
    note.removeClass("placard-error").text(isBlank(url) && field.main ? say("form.fromPayload") : "");
  };
  const set = (url: unknown): void => {
    show(url);
    change(url);
  };
  const remove = iconButton("fa-trash", say("form.remove"), () => {
    set(undefined);
  });
  file.on("change", () => {
    const chosen = (file[0] as HTMLInputElement).files?.[0];
    const refuse = (): void => void note.addClass("placard-error").text(say("form.unreadablePicture"));
    if (chosen) scaleDown(chosen).then(readAsDataUrl).then(set, refuse);
    file.val("");
  });
  show(value);
  const upload = button("fa-upload", say("form.upload"), () => void file.trigger("click"));
  return $("<div class='placard-inline'>").append(upload, thumbnail, remove, note, file);
};
