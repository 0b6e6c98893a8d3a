/** Names one entry of a link's deploy state, and carries the type of its value. */
export interface DeployKey<Value> {
  readonly name: string;
  /** Never set. */
  readonly value?: Value;
}

export const deployKey = <Value>(name: string): DeployKey<Value> => ({ name });

/** Plain data that outlasts a deploy: the next link with the same id and protocol gets the same entries. */
export class DeployState {
  private readonly entries = new Map<DeployKey<unknown>, unknown>();

  get<Value>(key: DeployKey<Value>): Value | undefined {
    return this.entries.get(key) as Value | undefined;
  }

  set<Value>(key: DeployKey<Value>, value: Value): void {
    this.entries.set(key, value);
  }

  /** The value that an earlier link left, or else a new one, which is kept for the next. */
  getOrCreate<Value>(key: DeployKey<Value>, create: () => Value): Value {
    const value = this.get(key) ?? create();
    this.set(key, value);
    return value;
  }
}
