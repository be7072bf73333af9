import { throwException } from "./exceptions";
import { Name, nameOf } from "./objects/names";
import { pendingError, vm } from "./state";
import { LuauString } from "./objects/string";
import { ErrorKind } from "../abi/tags";
import { appendFormatted, beginText, finishText, numberToString } from "./text";
import { Frame } from "./objects/thread";

/** Throws `message` as it is. */
export function raiseString(message: LuauString, kind: ErrorKind = ErrorKind.Runtime): void {
  pendingError.setString(message);
  vm.errorKind = kind;
  throwException();
}

export function raiseOutOfMemory(): void {
  raiseString(nameOf(Name.OutOfMemory), ErrorKind.Memory);
}

export function raiseHandlerError(): void {
  raiseString(nameOf(Name.HandlerError), ErrorKind.Handler);
}

/**
 * Throws an error of the running instruction, with its position when the top frame is Luau code.
 * Each `%s` in the template stands for the next of the strings.
 */
export function runtimeError(
  template: string,
  first: LuauString | null = null,
  second: LuauString | null = null,
  third: LuauString | null = null,
): void {
  const start = beginText();
  if (vm.frame != vm.thread.frames && vm.frame.isLuau) appendPosition(vm.frame);
  appendFormatted(template, first, second, third);
  raiseString(finishText(start));
}

/** Appends `file:line: ` for a frame of Luau code. */
export function appendPosition(frame: Frame): void {
  appendFormatted("%s:%s: ", frame.closure.proto.chunkName, numberToString(frame.line));
}
