import { BASE_FORMS } from "./base.ts";
import { BIT32_FORMS } from "./bit32.ts";
import { BUFFER_FORMS } from "./buffer.ts";
import type { InlineForm } from "./form.ts";
import { INTEGER_FORMS } from "./integer.ts";
import { LIST_FORMS } from "./lists.ts";
import { MATH_FORMS } from "./math.ts";
import { STRING_FORMS } from "./string.ts";
import { VECTOR_FORMS } from "./vector.ts";

export const INLINE_BUILTINS: ReadonlyMap<number, InlineForm> = new Map(
  [
    BASE_FORMS,
    BIT32_FORMS,
    BUFFER_FORMS,
    INTEGER_FORMS,
    LIST_FORMS,
    MATH_FORMS,
    STRING_FORMS,
    VECTOR_FORMS,
  ]
    .flatMap((forms) => Object.entries(forms))
    .map(([id, form]) => [Number(id), form]),
);
