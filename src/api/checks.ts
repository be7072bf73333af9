export { checkNames } from "../vm/checks.ts";
