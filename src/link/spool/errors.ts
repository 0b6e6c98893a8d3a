/** Why a spool does not take a job, or does not send one that it has found in its file. */
import { PlacardError, quote, unsupported } from "../../base/errors";
import type { StoredJob } from "./state";

/** Gives undefined if nothing stands in the way of a job from before a restart. */
export function findObstacle(job: StoredJob, link: { maxWait: number; format: string }): PlacardError | undefined {
  if (job.started) {
    return new PlacardError("UNCERTAIN", "Node-RED stopped while the job was being sent. It was not sent again.");
  }
  if (Date.now() - job.time >= link.maxWait) {
    return new PlacardError("EXPIRED", `Nothing was sent within ${link.maxWait} ms.`);
  }
  if (job.format === link.format) return undefined;
  return unsupported("The job was made for another kind of device than the link has now. Nothing was sent.");
}

export function damageError(): PlacardError {
  const reason = "The print spool was damaged, so the job may have printed or been cancelled";
  return new PlacardError("UNCERTAIN", `${reason}. It was not sent again.`);
}

export function uncertainRepeatError(jobId: string): PlacardError {
  const reason = `Job ${quote(jobId)} was cut off before, and may have printed`;
  return new PlacardError("UNCERTAIN", `${reason}. Set force to print it again.`);
}

export function diskError({ message }: Error): PlacardError {
  const remedy =
    "Free some disk space, set placardStateDir in Node-RED's settings to a folder that it may write, or turn spool off on the link.";
  return new PlacardError(
    "QUEUE_FULL",
    `The job could not be saved in the print spool, and was not sent: ${message}. ${remedy}`,
  );
}
