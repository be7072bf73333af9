import { Text } from "./support/text";

/** The options in force for one program. `CompileOptions` says what they mean. */
@unmanaged
export class Settings {
  optimizationLevel: i32 = 0;
  debugLevel: i32 = 0;
  isDebuggable: bool = false;
  coverageLevel: i32 = 0;
  isNativeModule: bool = false;
  hasMutableLibraries: bool = false;
  vectorLibrary: Text | null = null;
  vectorConstructor: Text | null = null;
  vectorType: Text | null = null;
}

export let settings!: Settings;

export function resetSettings(): void {
  settings = new Settings();
}
