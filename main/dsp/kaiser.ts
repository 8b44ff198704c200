/** The modified Bessel function I₀, from its power series: the sum over k of ((x/2)ᵏ / k!)². */
function besselI0(x: number): number {
  let total = 1;
  let term = 1;
  for (let k = 1; term > 1e-17 * total; k++) {
    term *= (x / (2 * k)) ** 2;
    total += term;
  }
  return total;
}

/** Returns Kaiser's window as a function of the place, from −1 to 1. It is 1 at 0. */
export function kaiserWindow(beta: number): (place: number) => number {
  const peak = besselI0(beta);
  return (place) => besselI0(beta * Math.sqrt(1 - place ** 2)) / peak;
}
