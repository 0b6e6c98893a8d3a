let audio: AudioContext | undefined;

/** A short beep and a buzz. Browsers allow neither until the operator has touched the page. */
export function soundAlarm(): void {
  if ("userActivation" in navigator && !navigator.userActivation.hasBeenActive) return;
  if ("vibrate" in navigator) navigator.vibrate(200);
  audio ??= new AudioContext();
  const tone = new OscillatorNode(audio, { frequency: 880 });
  tone.connect(new GainNode(audio, { gain: 0.2 })).connect(audio.destination);
  tone.start();
  tone.stop(audio.currentTime + 0.2);
}
