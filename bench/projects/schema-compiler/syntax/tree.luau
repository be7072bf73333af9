-- The types of the syntax tree.

export type Place = { file: string, line: number, column: number }
export type Bound = number | string
export type Range = { low: Bound?, high: Bound? }

export type Type =
	{ kind: "named", name: string, arguments: { Type }, range: Range?, place: Place }
	| { kind: "optional", inner: Type, place: Place }
	| { kind: "array", inner: Type, range: Range?, place: Place }

export type Field = { name: string, type: Type, doc: string?, place: Place }
export type Variant = { name: string, fields: { Field }, doc: string?, place: Place }

type Common = { name: string, doc: string?, attributes: { [string]: any }, place: Place }

export type Declaration = Common & (
	{ kind: "const", value: number }
	| { kind: "type", type: Type }
	| { kind: "enum", members: { string } }
	| { kind: "struct", parameters: { string }, base: string?, fields: { Field } }
	| { kind: "union", variants: { Variant } }
	| { kind: "event", sender: string, fields: { Field } }
	| { kind: "call", fields: { Field }, result: Type }
)

export type File = { name: string, imports: { string }, declarations: { Declaration } }

return {}
