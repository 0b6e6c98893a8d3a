/** Warns if this Node.js is not one of `engines` in package.json. Others lack `zlib.crc32`, or are untested. */
export function checkNodeVersion(warn: (text: string) => void, version = process.versions.node): void {
  const [major = 0, minor = 0] = version.split(".").map(Number);
  if ((major === 20 && minor >= 19) || (major === 22 && minor >= 2) || major > 22) return;
  warn(`Placard needs Node.js 20.19 or a later 20, or 22.2 or later, but this is ${version}. Update Node.js.`);
}
