import fc from "fast-check";
import { expect, test } from "vitest";
import { remarkOn, StackMatcher } from "../../src/stack/matcher.ts";
import { readTypedStack } from "../../src/stack/typed-list.ts";

const matcher = new StackMatcher(
  readTypedStack(`room 2.8.3, coil, okhttp 4.12.0, work 2.10.0, compose 1.8.0, kotlin 2.3.0-Beta1, hilt 2.57, paging,
    retrofit, truth, core 1.15.0, kotlinx.serialization, navigation 2.8.0, ktor`),
);

test.each([
  "A tour of Coil",
  "Coil 3 is here",
  "Room 2.9 changes its migrations",
  "Moving to Room 2.7",
  "Room migrations made simple",
  "Room: auto migrations",
  "Offline First With Room",
  "Testing Room Databases",
  "Why we left Room behind",
  "Room vs SQLDelight",
  "Paging in Jetpack apps",
  "Ktor Tips And Tricks",
  "interceptors in okhttp",
  "Scheduling with WorkManager",
  "Inside androidx.room",
  "Polymorphism in kotlinx.serialization",
  "Hilt's components",
  "Hilt를 사용한 의존성 주입",
])("%j is an article about the stack", (title) => {
  expect(matcher.match({ title, summary: "" })).toEqual({ releases: [], updates: [] });
});

test.each([
  "Making room for deep work",
  "Making Room for Deep Work",
  "Room for improvement",
  "The Elephant in the Room",
  "Room With a View",
  "Room: a novel",
  "Work: testing your limits",
  "Work smarter, not harder",
  "The Truth About Remote Work",
  "Core Values of a Team",
  "Retrofit your old house",
  "How to compose a good email",
  "Coil springs explained",
  "Mushrooms and composers",
  "Lists in Wear Compose",
  "Wear Compose 1.9.0",
  "Hilt-Navigation-Compose 3.0.0",
  "Core-Role 1.20.0",
  "Lantern-compose 2.0.0",
])("%j is not", (title) => expect(matcher.match({ title, summary: "" })).toBeUndefined());

test("a summary can show what a title is about, but naming Kotlin is not enough", () => {
  expect(matcher.match({ title: "Going offline", summary: "We cache each page in Room." })).toBeDefined();
  expect(matcher.match({ title: "Going offline", summary: "A story, with Kotlin samples." })).toBeUndefined();
});

test.each([
  [{ title: "Room 2.9.0" }, "you have 2.8.3"],
  [{ title: "Room Version 2.9.0" }, "you have 2.8.3"],
  [{ title: "Jetpack Room: v2.10 is out!" }, "you have 2.8.3"],
  [{ title: "Room", summary: "Version 2.9.0 adds a driver." }, "Room 2.9.0 (you have 2.8.3)"],
  [{ title: "Room 2.9.0 brings a new driver", category: "releases" }, "you have 2.8.3"],
  [{ title: "What's new in Kotlin 2.3.0-RC2" }, "you have 2.3.0-Beta1"],
  [{ title: "Announcing Kotlin 2.3.0 Beta 2" }, "you have 2.3.0-Beta1"],
  [{ title: "v5.0.0", url: "https://code.example/square/okhttp/releases/tag/v5.0.0" }, "you have 4.12.0"],
  [{ title: "Core Core-Ktx 1.16.0" }, "you have 1.15.0"],
  [{ title: "Compose UI 1.9.0" }, "you have 1.8.0"],
  [{ title: "Room 2.9.0 and Glance 1.2.0" }, "Room 2.9.0 (you have 2.8.3)"],
  [
    { title: "This week's releases", summary: "Includes Coil 3.1.0, WorkManager 2.9.1, and fixes in Room 2.8.4." },
    "Coil 3.1.0, Room 2.8.4 (you have 2.8.3)",
  ],
])("%j is an update: %s", (item, remark) => {
  expect(remarkOn(item.title, matcher.match({ summary: "", ...item }))).toBe(remark);
});

test.each(["WorkManager 2.9.1", "Room 2.8.3", "Room 3.0.0-alpha01", "Coil 4.0.0-beta01", "Kotlin 2.2.21 released"])(
  "%j is a release, and no update",
  (title) => expect(matcher.match({ title, summary: "" })).toMatchObject({ releases: [{}], updates: [] }),
);

test("a release whose summary names no library with its version is an article", () => {
  const item = { title: "The spring release of Compose", summary: "It has version 1.9 of each module." };
  expect(matcher.match(item)).toEqual({ releases: [], updates: [] });
});

test("what a release needs is not a release", () => {
  expect(matcher.match({ title: "Lantern 2.0.0", summary: "Needs Room 2.9.0." }, true)).toBeUndefined();
});

test("any text can be matched, and an update is always one of the releases", () => {
  const text = fc
    .array(fc.oneof(fc.constantFrom("Room", "2.9.0", "v", "Version", "-", ":", "rc"), fc.string({ unit: "binary" })))
    .map((words) => words.join(" "));
  fc.assert(
    fc.property(text, text, (title, summary) => {
      const { releases = [], updates = [] } = matcher.match({ title, summary }, true) ?? {};
      expect(releases).toEqual(expect.arrayContaining(updates));
    }),
  );
});

test("Arrow is an everyday word, and Lottie's variant for Compose is Lottie", () => {
  const own = new StackMatcher(readTypedStack("io.arrow-kt:arrow-core:2.0.0, com.airbnb.android:lottie-compose:6.0.0"));
  const titles = ["Arrow functions in JavaScript", "Typed errors with Arrow", "Lottie 6.1.0"];
  expect(titles.map((title) => own.match({ title, summary: "" })?.updates.length)).toEqual([undefined, 0, 1]);
});
