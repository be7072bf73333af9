-- The network protocol of a game, as the files that its authors would keep.

return {
	common = [[
const MaxPlayers = 32
const MaxSlots = 40
const MaxName = 20

type PlayerId = u32
type EntityId = u16
type Name = string(3..MaxName)
type Percent = u8(0..100)

/// The reasons for which the server turns a request down.
enum Refusal { NotFound, NotAllowed, TooFar, TooPoor, Full, Busy, RateLimited }

/// Either a value, or why there is none.
struct Outcome<T> { value: T?, refusal: Refusal? }

/// One page of a list that is too long for a single message.
struct Page<T> {
	items: T[..25],
	/// To be sent back for the next page. The last page has none.
	cursor: string(..32)?,
	total: u16,
}

struct Colour { red: u8, green: u8, blue: u8 }
struct Transform { position: vector, yaw: f32(-180..180), pitch: f32(-90..90) }
]],
	items = [[
import "common"

enum Rarity { Common, Uncommon, Rare, Epic, Legendary }
enum Slot { Head, Chest, Legs, Feet, MainHand, OffHand, Ring }
enum Stat { Strength, Agility, Wisdom, Armour, Haste, Luck }

struct Enchantment { stat: Stat, amount: i16(-200..200), expires: f64? }

/// What a player carries. Only materials and potions stack.
union Item {
	Material { kind: u16, count: u8(1..99) },
	Potion { kind: u16, count: u8(1..20), strength: Percent },
	/// Anything that is worn or held, and wears out.
	Gear { kind: u16, slot: Slot, rarity: Rarity, wear: Percent, enchantments: Enchantment[..4], dye: Colour? },
	Letter { author: Name, text: string(..400), sealed: bool },
}

struct Inventory { slots: map<u8, Item>(..MaxSlots), worn: map<Slot, Item>(..7), coins: u32 }
struct Listing { id: u32, seller: Name, item: Item, price: u32(1..1000000), ends: f64 }

event InventoryChanged from server { changed: map<u8, Item>(..MaxSlots), emptied: u8[..MaxSlots], coins: u32 }
event MoveItem from client { source: u8(1..MaxSlots), target: u8(1..MaxSlots), count: u8? }
event DropItem from client { source: u8(1..MaxSlots), toward: vector }
call Craft(recipe: u16, times: u8(1..50)) -> Outcome<Item>
/// Searches the auction house, cheapest first.
call SearchMarket(text: string(..40), rarity: Rarity?, cursor: string(..32)?) -> Page<Listing>
call Bid(listing: u32, amount: u32) -> Outcome<Listing>
]],
	world = [[
import "common"
import "items"

enum Stance { Standing, Crouching, Swimming, Falling, Riding }
enum Element { Physical, Fire, Frost, Poison, Shock }
enum Weather { Clear, Rain, Fog, Storm, Snow }

struct Body { id: EntityId, transform: Transform, velocity: vector }
struct Character extends Body { stance: Stance, health: Percent, target: EntityId? }

/// Something that comes into a player's view.
union Spawn {
	Player { state: Character, name: Name, worn: map<Slot, u16>(..7) },
	Creature { state: Character, species: u16, level: u8(1..60), elite: bool },
	Loot { body: Body, item: Item, owner: PlayerId? },
	Projectile { body: Body, element: Element, lifetime: f32(0..30) },
}

struct Hit { victim: EntityId, amount: u16, element: Element, critical: bool }

/// The state of everything nearby that has moved. A lost one is made good by the next.
@unreliable
event Snapshot from server { tick: u32, characters: Character[..20] }
@unreliable
event Input from client { tick: u32, move: vector, look: Transform, buttons: bool[8] }
event Spawned from server { spawns: Spawn[1..64] }
event Despawned from server { ids: EntityId[1..64] }
event Damage from server { attacker: EntityId?, hits: Hit[1..16] }
event Terrain from server { x: i16, z: i16, heights: u8[4][4], weather: Weather }
call UseAbility(ability: u8, target: EntityId?, aim: vector) -> Outcome<Hit>
]],
	social = [[
import "common"
import "items"

enum Channel { Say, Party, Guild, Trade, Whisper }
enum Rank { Recruit, Member, Officer, Leader }

struct Profile { id: PlayerId, name: Name, level: u8(1..60), title: string(..30)?, online: bool }
struct Member extends Profile { rank: Rank, joined: f64, note: string(..60) }
struct Guild { name: Name, banner: Colour[2], members: Member[1..100], treasury: u32 }
struct Offer { items: Item[..8], coins: u32, accepted: bool }

/// What a quest asks for, and how far the player has come.
union Objective {
	Defeat { species: u16, done: u8, needed: u8 },
	Gather { kind: u16, done: u8, needed: u8 },
	Reach { place: vector, radius: f32(1..100) },
	Talk { character: Name },
}
struct Quest { id: u16, title: string(1..60), objectives: Objective[1..6], rewards: Item[..3] }

event Chat from client { channel: Channel, text: string(1..200), recipient: Name? }
event ChatHeard from server { channel: Channel, speaker: Profile, text: string(1..200), links: Item[..3] }
event TradeChanged from server { partner: Profile, mine: Offer, theirs: Offer }
event QuestLog from server { active: Quest[..20], finished: u16[] }
call InspectGuild(name: Name) -> Outcome<Guild>
call ListFriends(cursor: string(..32)?) -> Page<Profile>
]],
	protocol = [[
import "world"
import "social"

enum Platform { Desktop, Phone, Tablet, Console }

struct Settings { volume: Percent, sensitivity: f32(0..10), keys: map<string(1..16), u8>(..64) }
/// All that a client needs to draw its first frame.
struct Welcome { you: Profile, state: Character, inventory: Inventory, others: Profile[..MaxPlayers] }

call Join(token: string(32), platform: Platform, settings: Settings?) -> Outcome<Welcome>
@unreliable
event Ping from client { sent: f64 }
event Kicked from server { reason: string(..200), retry: u16? }
]],
}
