/**
 * Where a driver puts what it has decoded, for `Wire.request` to pick its reply from. Nothing is stored: a message
 * that nobody is waiting for is stale, and can never be taken for the answer to a later request.
 */
export class Inbox<Message> {
  private readonly waiters = new Set<(message: Message) => boolean>();

  /** Returns whether a request was waiting for this message. */
  push(message: Message): boolean {
    for (const waiter of this.waiters) if (waiter(message)) return true;
    return false;
  }

  /** Offers each message to `waiter`, which says whether it took it. Returns the way to stop. */
  listen(waiter: (message: Message) => boolean): () => void {
    this.waiters.add(waiter);
    return () => this.waiters.delete(waiter);
  }
}
