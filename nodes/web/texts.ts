/** The pages' own words. They are outside the editor, so Node-RED's catalogues do not reach them. */

const ENGLISH = {
  offline: "Not connected. Trying again…",
  deviceOffline: "The device is not connected, so it may show something else.",
  full: "All terminals are in use. Trying again…",
  hungUp: "The session has ended.",
  restarted: "The session had ended, so this is a new one.",
  moved: "This session has moved to another tab.",
  connectAgain: "Connect again",
  moreKeys: "More keys",
  waiting: "Waiting for the answer",
  queued: "Entries waiting:",
  stale: "The screen had changed, so the entry was not sent.",
  dropped: "Entries that were not sent:",
  tooLong: "Too long for its field, so it was not sent:",
  refused: "An earlier entry was refused:",
  dismiss: "OK",
};

const CHINESE: typeof ENGLISH = {
  offline: "未连接，正在重试…",
  deviceOffline: "设备未连接，实际显示的内容可能不同。",
  full: "所有终端都在使用中，正在重试…",
  hungUp: "会话已结束。",
  restarted: "原会话已结束，这是新的会话。",
  moved: "此会话已转到另一个标签页。",
  connectAgain: "重新连接",
  moreKeys: "更多按键",
  waiting: "正在等待应答",
  queued: "等待发送的输入：",
  stale: "屏幕已改变，因此输入未发送。",
  dropped: "未发送的输入：",
  tooLong: "超出字段长度，因此未发送：",
  refused: "之前的一条输入被拒绝：",
  dismiss: "确定",
};

export const TEXTS = navigator.language.startsWith("zh") ? CHINESE : ENGLISH;
