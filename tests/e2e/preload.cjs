// Loaded into a process under test. It keeps the process on loopback, and lets its parent move its clock.
const { Socket } = require("node:net");

const { connect } = Socket.prototype;
Socket.prototype.connect = function (...args) {
  const [target, name] = args.flat();
  const host = target?.host ?? (typeof name === "string" ? name : "localhost");
  if (["localhost", "127.0.0.1", "::1"].includes(host)) return connect.apply(this, args);
  throw new Error(`A test tried to reach ${host}`);
};

let shift = Number(process.env.CLOCK_SHIFT_MS ?? 0);
const RealDate = Date;
const now = () => RealDate.now() + shift;
function ShiftedDate(...args) {
  return new.target
    ? Reflect.construct(RealDate, args.length ? args : [now()], new.target)
    : String(new RealDate(now()));
}
globalThis.Date = Object.assign(Object.setPrototypeOf(ShiftedDate, RealDate), { prototype: RealDate.prototype, now });

const delays = require("node:perf_hooks").monitorEventLoopDelay({ resolution: 5 });
if (process.env.MEASURE_STALLS) delays.enable();

process.on("message", (request) => {
  shift = request.shift ?? shift;
  if (request.collect) globalThis.gc?.();
  const { maxRSS, userCPUTime, systemCPUTime } = process.resourceUsage();
  const times = { cpuMs: (userCPUTime + systemCPUTime) / 1000, longestStallMs: delays.max / 1e6 };
  delays.reset();
  process.send({ ...process.memoryUsage(), peak: maxRSS * 1024, ...times });
});
process.on("disconnect", () => process.exit(1));
process.channel?.unref();
