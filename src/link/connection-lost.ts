/** The connection broke. The queue decides what that means for the job. */
export class ConnectionLost extends Error {}
