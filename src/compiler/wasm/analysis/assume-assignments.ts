// A debugger may assign to any variable at any time. One that counts as reassigned has a register of its own, is
// never folded, and is shared with the closures that capture it.

import { Kind } from "../kinds";
import { Node } from "../syntax/span";
import { LocalDeclaration } from "../syntax/statement-tree";
import { LocalReference, Variable } from "../syntax/tree";
import { forEachChild } from "../syntax/walk";

export function assumeAssignments(node: Node): void {
  forEachChild(node, assumeAssignments);
  if (node.kind == Kind.Local) {
    assumeAssigned((node as LocalReference).variable);
  } else if (node.kind == Kind.LocalDeclaration) {
    const variables = (node as LocalDeclaration).variables;
    for (let index = 0; index < variables.length; index++) assumeAssigned(variables.at(index));
  }
}

function assumeAssigned(variable: Variable): void {
  if (!variable.isConst) variable.isReassigned = true;
}
