// Hooks into AssemblyScript's compiler to give the core what the language lacks, and to read off what
// the TypeScript side has to know about it.

import * as assemblyscript from "assemblyscript";
import binaryen from "assemblyscript/binaryen";
import { chainCases } from "./chain-cases.mjs";
import { threadJumps } from "./thread-jumps.mjs";

const { DecoratorFlags, ElementKind, Node, NodeKind } = assemblyscript;

/** `Status.Failed`, which a call gives when it throws. */
const FAILED_ELEMENT = "src/abi/tags/Status.Failed";
const EXCEPTION_TAG = "luau_error";
const TABLE = "0";

/** What every module needs. */
export class SourceTransform {
  /** Each `@unmanaged` class, as its size and its fields' offsets and types. */
  structs = {};
  /** The functions that are marked `@noinline`. */
  #outOfLine = [];

  constructor(structFolder) {
    this.structFolder = structFolder;
  }

  /** TypeScript allows no decorator on a function, so `@inline` is written in its doc comment. */
  afterParse(parser) {
    for (const source of parser.sources.filter((candidate) => !candidate.isLibrary)) {
      let previousEnd = 0;
      for (const statement of source.statements) {
        const { range } = statement;
        const lead = source.text.slice(previousEnd, range.start);
        previousEnd = range.end;
        if (statement.kind !== NodeKind.FunctionDeclaration) continue;
        if (/@noinline\s*\*\//.test(lead))
          this.#outOfLine.push(`${source.internalPath}/${statement.name.text}`);
        if (!/@inline\s*\*\//.test(lead)) continue;
        const name = Node.createIdentifierExpression("inline", range);
        statement.decorators = [Node.createDecorator(name, null, range)];
      }
    }
  }

  afterCompile(module) {
    this.restrainOptimizer(module);
    this.readStructs();
  }

  /**
   * binaryen inlines every function that has one caller, however large and cold, and joins paths that end
   * alike. Either makes the engine keep values across calls, in the hot paths too.
   */
  restrainOptimizer(module) {
    binaryen.addPassToSkip("code-folding");
    for (const name of this.#outOfLine) this.keepOutOfLine(module, name);
  }

  keepOutOfLine(module, name) {
    binaryen.setPassArgument("no-inline", name);
    module.runPasses(["no-inline"]);
  }

  readStructs() {
    for (const element of this.program.instancesByName.values()) {
      if (element.kind !== ElementKind.Class || element.isDeclaredInLibrary) continue;
      if (
        !element.hasDecorator(DecoratorFlags.Unmanaged) ||
        !element.internalName.startsWith(this.structFolder)
      )
        continue;
      const fields = {};
      for (const member of element.members.values()) {
        if (member.kind !== ElementKind.PropertyPrototype || !member.isField) continue;
        const { memoryOffset, type } = member.instance;
        const owner = ownerOf(element, member.name);
        fields[member.name] = {
          name: `${owner}.${member.name}`,
          offset: memoryOffset,
          type: typeName(type),
        };
      }
      this.structs[element.name] = { size: element.nextMemoryOffset, fields };
    }
  }
}

export class CoreTransform extends SourceTransform {
  /** Each exported function's wasm signature, and its slot in the table. */
  signatures = {};

  afterCompile(module) {
    threadJumps(module);
    chainCases(module);
    super.afterCompile(module);
    this.implementExceptions(module);
    this.readSignatures(module);
    this.moveExportsToTable(module);
  }

  /** Replaces the imports that `heap/exceptions.ts` declares. */
  implementExceptions(module) {
    const { i32, none } = binaryen;
    const failed = Number(
      this.program.elementsByName.get(FAILED_ELEMENT).declaration.initializer.range.toString(),
    );
    const replace = (name, parameters, result, body) => {
      module.removeFunction(`src/heap/exceptions/${name}`);
      module.addFunction(
        `src/heap/exceptions/${name}`,
        binaryen.createType(parameters),
        result,
        [],
        body,
      );
    };
    const parameter = (index) => module.local.get(index, i32);

    module.addTag(EXCEPTION_TAG, none, none);
    replace("throwException", [], none, module.throw(EXCEPTION_TAG, []));
    const call = module.call_indirect(
      TABLE,
      parameter(0),
      [parameter(1), parameter(2)],
      binaryen.createType([i32, i32]),
      i32,
    );
    replace(
      "tryCall",
      [i32, i32, i32],
      i32,
      module.try("", call, [EXCEPTION_TAG], [module.i32.const(failed)], ""),
    );
  }

  readSignatures(module) {
    const names = new Map(
      ["i32", "i64", "f32", "f64", "v128"].map((name) => [binaryen[name], name]),
    );
    for (let index = 0; index < module.getNumExports(); index++) {
      const { kind, name, value } = binaryen.getExportInfo(module.getExportByIndex(index));
      if (kind !== binaryen.ExternalFunction) continue;
      // Such a function is exported as a stub that takes its argument count from a global.
      if (value.endsWith("@varargs"))
        throw new Error(`The export ${name} has a default parameter.`);
      const { params, results } = binaryen.getFunctionInfo(module.getFunction(value));
      this.signatures[name] = {
        parameters: binaryen.expandType(params).map((type) => names.get(type)),
        result: names.get(results) ?? "none",
      };
    }
  }

  /** An engine wraps every export for every instance, but an entry of a table only when it is read. */
  moveExportsToTable(module) {
    const table = module.getTable(TABLE);
    const first = binaryen.getTableInfo(table).initial;
    const functions = Object.entries(this.signatures).map(([name, signature], index) => {
      const { value } = binaryen.getExportInfo(module.getExport(name));
      module.removeExport(name);
      signature.slot = first + index;
      return value;
    });
    binaryen.Table.setInitial(table, first + functions.length);
    module.addActiveElementSegment(TABLE, "exports", functions, module.i32.const(first));
  }
}

/** The class that declares the field, so that an inherited field has one name. */
function ownerOf(element, field) {
  return element.base?.members.has(field) ? ownerOf(element.base, field) : element.name;
}

function typeName(type) {
  if (type.isFloatValue) return `f${type.size}`;
  return `${type.isSignedIntegerValue ? "i" : "u"}${type.byteSize * 8}`;
}
