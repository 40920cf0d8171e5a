// node-pty is optional, and is not installed where it cannot be compiled. This declaration stands in
// for its own, so that the project builds without it. pty-device.ts checks what it really gets.

declare module "node-pty" {
  const nodePty: object;
  export default nodePty;
}
