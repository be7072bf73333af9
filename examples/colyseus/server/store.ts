// Where rooms are saved. A save belongs to one process at a time, which holds a lease on it by saving again.

export interface Store {
  /** The rooms that no process has, or whose leases have run out. */
  abandoned(): Promise<string[]>;
  /** Gives the save, unless another process has been quicker. */
  claim(roomId: string): Promise<Uint8Array | undefined>;
  create(roomId: string, save: Uint8Array): Promise<void>;
  /** Gives false, and writes nothing, if another process has taken the room. */
  update(roomId: string, save: Uint8Array): Promise<boolean>;
  /** These two do nothing either to another's room. */
  release(roomId: string): Promise<void>;
  remove(roomId: string): Promise<void>;
  /** Says that this process is at `address`, and gives the addresses of all that have said so within a lease. */
  announce(address: string): Promise<string[]>;
  close(): Promise<void>;
}
