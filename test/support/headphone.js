// Filters interleaved stereo float32 from stdin to stdout, with the two impulse responses given as JSON.
const impulses = JSON.parse(process.argv[2]);
const histories = impulses.map((impulse) => new Array(impulse.length).fill(0));
let rest = Buffer.alloc(0);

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
    bytes.writeFloatLE(
      impulses[ear].reduce((total, weight, lag) => total + weight * histories[ear][lag], 0),
      at,
    );
  }
  process.stdout.write(bytes.subarray(0, whole));
});
