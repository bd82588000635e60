import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PlainError } from "../../src/common/errors.ts";
import { librariesAskedAbout } from "../../src/stack/asked.ts";
import { describeStack } from "../../src/stack/stack.ts";
import { readTypedStack } from "../../src/stack/typed-list.ts";
import { readVersionCatalog } from "../../src/stack/version-catalog.ts";
import { compareAsGradle, isUpdate } from "../../src/stack/versions.ts";

const read = (text: string) => describeStack(readVersionCatalog(text).stack);
const libraries = (...lines: string[]) => `[libraries]\n${lines.map((line, at) => `l${at} = ${line}`).join("\n")}`;

describe("a version catalog", () => {
  test.each([
    ['"androidx.room:room-ktx:2.8.3"', "Room 2.8.3"],
    ['{ module = "androidx.room:room-ktx", version = "2.8.3" }', "Room 2.8.3"],
    ['{ group = "androidx.room", name = "room-ktx", version.ref = "the.db" }', "Room 2.7.0"],
    ['{ module = "androidx.room:room-ktx", version = { ref = "rich" } }', "Room 2.6.1"],
    ['{ module = "androidx.room:room-ktx", version = { strictly = "[2.5, 3.0[" } }', "Room 2.5"],
    ['{ module = "androidx.room:room-ktx", version = { require = "2.4", reject = ["2.4.1"] } }', "Room 2.4"],
    ['"androidx.room:room-ktx:2.8.3!!"', "Room 2.8.3"],
    ['"androidx.room:room-ktx:latest.release"', "Room"],
    ['{ module = "androidx.room:room-ktx" }', "Room"],
  ])("reads %s", (line, expected) => {
    const versions = '[versions]\nthe-db = "2.7.0"\nrich = { strictly = "[2.0, 3.0[", prefer = "2.6.1" }\n';
    expect(read(versions + libraries(line))).toBe(expected);
  });

  test.each([
    ["com.squareup.okhttp3:logging-interceptor", "OkHttp"],
    ["com.squareup.retrofit2:converter-moshi", "Retrofit"],
    ["com.squareup:kotlinpoet", "KotlinPoet"],
    ["io.insert-koin:koin-androidx-compose", "Koin"],
    ["com.google.code.gson:gson", "Gson"],
    ["com.github.bumptech.glide:compiler", "Glide"],
    ["com.google.dagger:hilt-android", "Hilt"],
    ["org.jetbrains.kotlinx:kotlinx-coroutines-test", "kotlinx.coroutines"],
    ["androidx.work:work-runtime-ktx", "WorkManager"],
    ["androidx.wear.compose:compose-material", "Wear Compose"],
    ["androidx.test.espresso:espresso-core", "Espresso"],
    ["io.mockk:mockk-android", "MockK"],
  ])("%s is %s", (module, name) => expect(read(libraries(`"${module}"`))).toBe(name));

  test("tells apart what has a version of its own", () => {
    const core = ['"androidx.core:core-splashscreen:1.0.1"', '"androidx.core:core-ktx:1.15.0"'];
    expect(read(libraries(...core))).toBe("Core 1.15.0, Core Splashscreen 1.0.1");
    const compose = ['"androidx.compose:compose-bom:2026.01.00"', '"androidx.compose.ui:ui"'];
    expect(read(libraries(...compose))).toBe("Compose, Compose BOM 2026.01.00, Compose UI");
    const okhttp = ['"com.squareup.okhttp3:okhttp-bom:5.1.0"', '"com.squareup.okhttp3:okhttp"'];
    expect(read(libraries(...okhttp))).toBe("OkHttp 5.1.0");
  });

  test("may have a code fence around it", () => {
    expect(read(`\`\`\`toml\n${libraries('"io.ktor:ktor-client-core:3.1.0"')}\n\`\`\``)).toBe("Ktor 3.1.0");
  });

  test("reads plugins, and leaves out the project's own", () => {
    const text = `\ufeff[plugins]\r\napp = "com.android.application:9.0.0"\r\nours = { id = "shop.feature" }
      ksp = { id = "com.google.devtools.ksp", version = "2.3.4" }`;
    expect(read(text)).toBe("Android Gradle Plugin 9.0.0, KSP 2.3.4");
    expect(readVersionCatalog(text)).toMatchObject({ artifacts: 2, ownPlugins: 1 });
  });

  test.each([
    ['[versions]\na = "1"\nb = "2\n', /^Line 3 .*not valid TOML/],
    ['[versions]\na = "1"\na = "2"\n', /^Line 3 /],
    ["[versions]\n\nroom = 2.8\n", /^Line 3 .*quotes/],
    ['[versions]\nx = "1"\n[libraries]\nx = { module = "a.b:c", version.ref = "y" }', /^Line 4 .*"y"/],
    ['[libraries]\nok = "a.b:c:1"\nbad = { group = "a.b" }', /^Line 3 .*a group and a name/],
    ['[package]\nname = "crate"', /lists nothing/],
  ])("refuses %j", (text, message) => expect(() => read(text)).toThrow(message));

  test("is read or refused plainly, whatever it holds", () => {
    const word = fc.oneof(fc.constantFrom("androidx", "kotlinx", "com", "core", "bom", "room"), fc.string());
    const path = fc.array(word, { maxLength: 4 }).map((words) => words.join("."));
    const line = fc.array(path, { maxLength: 3 }).map((parts) => JSON.stringify(parts.join(":")));
    fc.assert(
      fc.property(fc.array(line, { maxLength: 4 }), (lines) => {
        try {
          for (const { name } of readVersionCatalog(libraries(...lines)).stack) expect(name).toMatch(/^\S.{0,59}$/);
        } catch (error) {
          expect(error).toBeInstanceOf(PlainError);
        }
      }),
    );
  });
});

describe("a typed stack", () => {
  test.each([
    ["room 2.8.3, coil, okhttp", "Coil, OkHttp, Room 2.8.3"],
    ["Room v2.8.3; coil:3.0.0-rc01 and Ktor=3.1", "Coil 3.0.0-rc01, Ktor 3.1, Room 2.8.3"],
    ["room 2.8.3 coil 3.1.0", "Coil 3.1.0, Room 2.8.3"],
    ["- navigation 3\n- kotlin 2.3.0 RC2", "Kotlin 2.3.0-RC2, Navigation 3"],
    ["coil 3, material 3", "Coil 3, Compose, Material 3"],
    ["compose 2026.01.00", "Compose, Compose BOM 2026.01.00"],
    ["`androidx.room:room-ktx:2.8.3`, room", "Room 2.8.3"],
  ])("%j", (text, expected) => expect(describeStack(readTypedStack(text))).toBe(expected));

  test.each(["2.8.3", "what do we use in this app", "<@U1>"])("refuses %j", (text) =>
    expect(() => readTypedStack(text)).toThrow(/not a library's name/),
  );
});

describe("versions", () => {
  test("are in Gradle's order", () => {
    const ordered = "1.0-dev 1.0-alpha2 1.0-alpha10 1.0-zeta 1.0-RC1 1.0-SNAPSHOT 1.0-final 1.0-sp 1.0 1.0.0 1.9 1.10";
    expect(ordered.split(" ").reverse().sort(compareAsGradle).join(" ")).toBe(ordered);
  });

  test.each([
    ["2.10.0", "2.9.1", true],
    ["2.9.1", "2.10.0", false],
    ["2.9.0", "2.9", false],
    ["2.9.0", "2.9.0-rc01", true],
    ["3.0.0-alpha01", "2.9.0", false],
    ["3.0.0-alpha01", undefined, false],
    ["3.0.0-alpha01", "2.9.0-beta02", true],
    ["2.3.0-Beta1", "2.3.0-alpha1", true],
    ["2.8.4", "2.8.+", false],
    ["2.9.0", "2.8.+", true],
    ["33.1-jre", "33.0-jre", true],
  ])("%s for a team on %s: %s", (released, own, expected) => expect(isUpdate(released, own)).toBe(expected));
});

test.each([
  ["how do I migrate a RoomDatabase?", "Room 2.8.3"],
  ["okhttp or work manager?", "OkHttp 5.1.0, WorkManager 2.10.0"],
  ["Compose에서 coil 사용법", "Compose UI 1.9.0"],
  ["is a mushroom a plant?", ""],
])("%j is about %j", (question, expected) => {
  const stack = readTypedStack("room 2.8.3, okhttp 5.1.0, workmanager 2.10.0, compose ui 1.9.0, coil");
  expect(describeStack(librariesAskedAbout([question], stack))).toBe(expected);
});
