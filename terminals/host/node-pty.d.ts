// The package node-pty is optional, and is not installed on a host that cannot compile it. This
// declaration replaces the package's own types, so that the project builds without the package.
// pty-device.ts checks at run time what was really loaded.

declare module "node-pty" {
  const nodePty: object;
  export default nodePty;
}
