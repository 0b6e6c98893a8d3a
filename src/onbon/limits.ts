/** Bounds on screens and their content. Those that the protocol itself sets are with its codes. */

export const MAX_SIZE = { width: 4096, height: 1024 };
export const FONT_SIZES = { min: 7, max: 512 };
/** The limit for a frame over UDP is not documented. This much fits one Ethernet packet. */
export const DATAGRAM_BYTES = 1400;
export const USE_TCP = `A UDP frame may have ${DATAGRAM_BYTES} bytes: use TCP.`;
/** The most data that the vendor advises for one update. */
export const ADVISED_BYTES = 63 * 1024;
