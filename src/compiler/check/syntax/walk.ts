import type { Node } from "./tree.ts";

/**
 * Visits the statements and expressions directly under `node`, in source order. It keeps to code
 * that runs: annotations, attributes and type functions are left out.
 */
export function forEachChild(node: Node, visit: (child: Node) => void): void {
  switch (node.kind) {
    case "local":
    case "literal":
    case "global":
    case "varargs":
    case "break":
    case "continue":
    case "record":
    case "typeAlias":
    case "typeFunction":
      return;
    case "field":
      return visit(node.object);
    case "index":
      visit(node.object);
      return visit(node.key);
    case "binary":
      visit(node.left);
      return visit(node.right);
    case "call":
      visit(node.callee);
      return visitAll(node.arguments, visit);
    case "methodCall":
      visit(node.object);
      return visitAll(node.arguments, visit);
    case "block":
      return visitAll(node.statements, visit);
    case "localDeclaration":
    case "return":
      return visitAll(node.values, visit);
    case "assignment":
      visitAll(node.targets, visit);
      return visitAll(node.values, visit);
    case "callStatement":
      return visit(node.call);
    case "if":
      visit(node.condition);
      visit(node.body);
      return node.otherwise && visit(node.otherwise);
    case "unary":
      return visit(node.operand);
    case "parenthesized":
    case "assertion":
    case "instantiation":
      return visit(node.inner);
    case "table":
      for (const item of node.items) {
        if (item.key) visit(item.key);
        visit(item.value);
      }
      return;
    case "function":
      return visit(node.body);
    case "localFunction":
      return visit(node.value);
    case "functionDeclaration":
    case "compoundAssignment":
      visit(node.target);
      return visit(node.value);
    case "conditional":
      visit(node.condition);
      visit(node.whenTrue);
      return visit(node.whenFalse);
    case "interpolation":
      return visitAll(node.expressions, visit);
    case "while":
      visit(node.condition);
      return visit(node.body);
    case "repeat":
      visit(node.body);
      return visit(node.condition);
    case "numericFor":
      visit(node.from);
      visit(node.to);
      if (node.step) visit(node.step);
      return visit(node.body);
    case "genericFor":
      visitAll(node.values, visit);
      return visit(node.body);
    default:
      return node satisfies never;
  }
}

function visitAll(nodes: readonly Node[], visit: (child: Node) => void): void {
  for (let index = 0; index < nodes.length; index++) visit(nodes[index]!);
}
