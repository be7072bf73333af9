-- Schemas that the compiler must refuse.

return {
	misspelt = 'import "items"\nstruct Chest { contents: Inventry, locked: boool }',
	twice = 'import "common"\nenum Colour { Red, Green }',
	recursive = "struct Folder { name: string, children: Folder[] }",
	overflow = "struct Score { points: u8(0..1000) }\nstruct Level { depth: u8(9..1) }",
	arguments = 'import "common"\ncall Count() -> Page<u8, u8>',
	oversized = "@unreliable\nevent Voice from client { samples: i16[..960] }",
	shadowed = "struct Shape { area: f32 }\nstruct Disc extends Shape { area: f64 }",
	unfinished = "struct Point { x: f32 y: f32 }",
	stray = "enum Mood { Calm; Angry }",
}
