/** What the server tells a live picture's page. The page fetches the picture itself. */
export interface PictureState {
  /** Differs whenever the picture may. */
  revision: string;
  /** The device's characters, if it has any. */
  text?: string;
  /** The picture changes by itself, as scrolling text does. */
  moving: boolean;
  connected: boolean;
}
