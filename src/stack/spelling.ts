// How the names of libraries are written.

export const MOST_WORDS_IN_A_NAME = 4;

/** Names that are not spelled with one capital letter. */
const SPELLINGS =
  `AndroidX AppCompat AssertJ AssertK BaselineProfile BOM CameraX ConstraintLayout DataStore ExoPlayer JDK JUnit KotlinPoet KSP
  LeakCanary MockK NavigationEvent OkHttp OSS ProfileInstaller RecyclerView RxJava SavedState SLF4J SQLDelight SQLite UI UIAutomator ViewModel
  ViewPager2 WebKit WindowManager WorkManager`.split(/\s+/);

const SPELLED = new Map(SPELLINGS.map((name) => [name.toLowerCase(), name]));

export const hasOwnSpelling = (word: string): boolean => SPELLED.has(word.toLowerCase());

/** Other names for the same library, as keys. */
const SYNONYMS = new Map(
  Object.entries({
    agp: "androidgradleplugin",
    camera: "camerax",
    cmp: "composemultiplatform",
    coroutine: "coroutines",
    daggerhilt: "hilt",
    kmp: "kotlinmultiplatform",
    kotlinsymbolprocessing: "ksp",
    material3: "composematerial3",
    nav3: "navigation3",
    protocolbuffers: "protobuf",
    testespresso: "espresso",
    testuiautomator: "uiautomator",
    window: "windowmanager",
    work: "workmanager",
  }),
);

/** Who makes a library, as in "Jetpack Compose", "kotlinx.serialization" or "Kotlin Coroutines". */
const MAKER = /^(?:jetpack|kotlinx|kotlin(?=coroutine|serialization|datetime))(?=.)/;

/** What all spellings of a name have in common: "Compose Material 3" and "compose-material3" have one key. */
export function keyOf(name: string): string {
  const key = name
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "")
    .replace(MAKER, "");
  return SYNONYMS.get(key) ?? key;
}

/** Lower-case words as a name: `compose`, `ui` is "Compose UI". */
export const nameFrom = (words: string[]): string =>
  words.map((word) => SPELLED.get(word) ?? word.charAt(0).toUpperCase() + word.slice(1)).join(" ");
