// A simulated headphone. It filters interleaved stereo float32 from stdin to stdout. The arguments are JSON: the two
// impulse responses, and optionally the weight of the cube that is added to the filter's output, and a noise's RMS.
const impulses = JSON.parse(process.argv[2]);
const { cubic = 0, noiseRms = 0 } = JSON.parse(process.argv[3] ?? '{}');
const histories = impulses.map((impulse) => new Array(impulse.length).fill(0));
let rest = Buffer.alloc(0);
let seed = 1;

/** Park and Miller's generator, and the Box–Muller transform. */
function gaussian() {
  const uniform = () => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  return Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}

// What piled up while the processes started would stay in the path as latency, so it is dropped.
// A head start of 250 ms then keeps the player behind from running dry.
let started = false;
setTimeout(() => {
  started = true;
  process.stdout.write(Buffer.alloc(8 * 12_000));
}, 600);
process.stdin.on('data', (piece) => {
  const bytes = Buffer.concat([rest, piece]);
  const whole = bytes.length - (bytes.length % 8);
  rest = Buffer.from(bytes.subarray(whole));
  if (!started) return;
  for (let at = 0; at < whole; at += 4) {
    const ear = (at / 4) % 2;
    histories[ear].pop();
    histories[ear].unshift(bytes.readFloatLE(at));
    const linear = impulses[ear].reduce((total, weight, lag) => total + weight * histories[ear][lag], 0);
    bytes.writeFloatLE(linear + cubic * linear ** 3 + (noiseRms && noiseRms * gaussian()), at);
  }
  process.stdout.write(bytes.subarray(0, whole));
});
