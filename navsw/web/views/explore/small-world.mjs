// A torus small enough to draw, with the model's shortcuts and greedy rule. It lives in the browser so that
// it answers a slider without asking the server. A test holds its routes to the exact lattice.
export const SIDES = { 1: 72, 2: 25, 3: 9, 4: 5 }; // odd beyond the ring, so that the target is central
export const MOST_SHORTCUTS = 1000;

// A number in [0, 1) that depends on these whole numbers alone. A shortcut keeps its numbers as α and q
// move, so it shrinks or grows, rather than being drawn anew.
function chance(...keys) {
  let hash = 0x9e3779b9;
  for (const key of keys) {
    hash = Math.imul(hash ^ (hash >>> 16) ^ key, 0x85ebca6b);
    hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  }
  return ((hash ^ (hash >>> 16)) >>> 0) / 2 ** 32;
}

export class SmallWorld {
  // Sites are arrays of coordinates, counted from the target the short way round.
  constructor(d, alpha, q) {
    const side = SIDES[d];
    Object.assign(this, { d, side, q: Math.min(q, MOST_SHORTCUTS) });
    this.sites = Array.from({ length: side ** d }, (_, n) =>
      Array.from({ length: d }, (_, axis) => this.centred(Math.floor(n / side ** axis))),
    );
    this.shells = [];
    for (const site of this.sites) {
      const length = this.distance(site);
      if (!this.shells[length]) this.shells[length] = [];
      this.shells[length].push(site);
    }
    let total = 0;
    this.cumulative = this.shells.map((shell, length) => {
      if (length) total += shell.length * length ** -alpha;
      return total;
    });
  }

  centred(coordinate) {
    const half = Math.floor(this.side / 2);
    return ((((coordinate + half) % this.side) + this.side) % this.side) - half;
  }

  distance(site) {
    return site.reduce((sum, part) => sum + Math.abs(part), 0);
  }

  // The ends of the site's first `most` shortcuts in the network of this number.
  shortcuts(site, network, most = Infinity) {
    const count = Math.floor(this.q) + (chance(network, ...site, -1) < this.q % 1);
    return Array.from({ length: Math.min(count, most) }, (_, n) => {
      const reach = chance(network, ...site, n, 1) * this.cumulative[this.cumulative.length - 1];
      const shell = this.shells[this.cumulative.findIndex((total) => total > reach)];
      const offset = shell[Math.floor(chance(network, ...site, n, 2) * shell.length)];
      return site.map((part, axis) => this.centred(part + offset[axis]));
    });
  }

  // The moves of a greedy message: { from, to, shortcut }. A shortcut must beat a step to a neighbour.
  route(source, network) {
    const moves = [];
    for (let from = source; this.distance(from) > 0; from = moves[moves.length - 1].to) {
      const axes = from.flatMap((part, axis) => (part ? [axis] : []));
      const along = axes[Math.floor(chance(network, ...from, -2) * axes.length)];
      const move = { from, to: from.map((part, axis) => part - (axis === along ? Math.sign(part) : 0)), shortcut: false };
      for (const end of this.shortcuts(from, network)) {
        if (this.distance(end) < this.distance(move.to)) Object.assign(move, { to: end, shortcut: true });
      }
      moves.push(move);
    }
    return moves;
  }
}
