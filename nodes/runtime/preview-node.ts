import type { Node, NodeAPI } from "node-red";
import type { z } from "zod";
import { toError, unsupported } from "../../src/base/errors";
import { parse } from "../../src/schema/parse";
import { encodePng } from "../../src/graphics/png";
import { Failure } from "./failure";
import { linkEntry, runningLink } from "./links/find-link";
import { formFields } from "./form/compile";
import { describePreviewNode, PREVIEW_FIELDS } from "./node-info";
import type { NodeConfig } from "./registry";
import type { RunningLink } from "./links/running-link";
import { INVALID_FORM, NO_LINK, StatusLine } from "./status";

interface Snapshot {
  payload: Buffer;
  placard: { text: string | undefined; virtual: boolean };
}

export function startPreviewNode(RED: NodeAPI, node: Node, config: NodeConfig): void {
  try {
    const form = parse(PREVIEW_FIELDS, formFields(describePreviewNode(), config));
    servePictures(node, runningLink(linkEntry(RED, config.link)), form);
  } catch (thrown) {
    // A node that failed to start would let its messages vanish.
    const error = toError(thrown);
    node.error(error.message);
    node.status({ ...INVALID_FORM });
    node.on("input", (_message, _send, done) => {
      done(new Failure(error));
    });
  }
}

function servePictures(
  node: Node,
  running: RunningLink | Error,
  { onChange, interval }: z.output<typeof PREVIEW_FIELDS>,
): void {
  const device = running instanceof Error ? undefined : running.virtual;
  const unusable = running instanceof Error ? NO_LINK : { ...NO_LINK, text: "not mirrored" };
  const status = new StatusLine(node, running instanceof Error || !device ? unusable : running.link);

  const draw = async (): Promise<Snapshot> => {
    if (running instanceof Error) throw running;
    if (!device) throw unsupported("The link has no picture to give. Turn on its mirror setting, or make it virtual.");
    const text = device.simulation.text();
    return {
      payload: await encodePng(await device.simulation.render({ still: true })),
      placard: { text, virtual: running.link.virtual },
    };
  };
  // However many messages arrive, one picture is being drawn and one more is waiting to be.
  let last: Promise<unknown> = Promise.resolve();
  let next: Promise<Snapshot> | undefined;
  const snapshot = (): Promise<Snapshot> => {
    next ??= last.then(() => {
      next = undefined;
      return draw();
    });
    last = Promise.allSettled([next]);
    return next;
  };

  node.on("input", (message, send, done) => {
    snapshot()
      .then(({ payload, placard }) => {
        send(Object.assign(message, { payload, placard: { ...placard } }));
      })
      .then(
        () => {
          done();
        },
        (error: unknown) => {
          done(new Failure(toError(error)));
        },
      );
  });

  let timer: NodeJS.Timeout | undefined;
  let emittedAt = -Infinity;
  let emitted: Buffer | undefined;
  const emit = async (): Promise<void> => {
    timer = undefined;
    emittedAt = performance.now();
    const { payload, placard } = await snapshot();
    if (!emitted?.equals(payload)) node.send({ payload, placard });
    emitted = payload;
  };
  const changed = (): void => {
    // Even the first waits a moment, since one update is often several frames.
    const delay = Math.max(20, emittedAt + interval - performance.now());
    timer ??= setTimeout(
      () =>
        void emit().catch((error: unknown) => {
          node.warn(toError(error).message);
        }),
      delay,
    );
  };
  if (onChange) device?.on("change", changed);

  node.on("close", () => {
    status.stop();
    device?.off("change", changed);
    clearTimeout(timer);
  });
}
