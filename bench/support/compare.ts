import { deepStrictEqual } from 'node:assert';

/** One side of a comparison. */
export interface Contender {
  /** What it answers for the benchmark's input. Both sides must give the same. */
  answer(): unknown;
  /** Works for about this long, and gives operations per second. */
  measure(milliseconds: number): Promise<number>;
  /** The operations until its rate has settled, where those may take more than three rounds. */
  warmUp?: number;
}

export interface Comparison {
  name: string;
  peerName: string;
  /** The lowest acceptable ratio of our rate to the peer's. Left out, the row only reports. */
  target?: number;
  ours: Contender;
  peer: Contender;
  rounds?: number;
  /** How long each side works in a round. */
  milliseconds?: number;
  /** How often the sides take turns within a round. A shared machine's speed changes several times a second. */
  turns?: number;
}

/** Calls a function in a loop. `toAnswer` shapes its result for the equality check, outside the timing. */
export function inProcess<T>(
  work: () => T | Promise<T>,
  toAnswer = (result: T): unknown => result,
): Contender {
  return {
    answer: async () => toAnswer(await work()),
    async measure(milliseconds) {
      const start = performance.now();
      let count = 0;
      for (; performance.now() - start < milliseconds; count++) {
        const result = work();
        if (result instanceof Promise) await result;
      }
      return (count * 1000) / (performance.now() - start);
    },
  };
}

/** Measures both sides in interleaved rounds, and prints the median ratio with its spread. */
export async function compare(comparison: Comparison): Promise<void> {
  const { name, peerName, target, ours, peer, rounds = 9, milliseconds = 400, turns = 1 } = comparison;
  deepStrictEqual(await ours.answer(), await peer.answer(), `${name}: the two sides answer differently`);
  for (const side of [ours, peer]) await warmUp(side, milliseconds * 3);

  const rates = new Map([ours, peer].map((side) => [side, Array<number>()]));
  for (let turn = 0; turn < rounds * turns; turn++) {
    // The order alternates, so that drift favours neither.
    for (const side of turn % 2 ? [ours, peer] : [peer, ours]) {
      rates.get(side)!.push(await side.measure(milliseconds / turns));
    }
  }
  const pairs = rates.get(ours)!.map((rate, turn) => rate / rates.get(peer)![turn]!);
  // A median, because a stall of the machine hits one side's turn and would skew a whole round's sum.
  const ratios = Array.from({ length: rounds }, () => median(pairs.splice(0, turns)));
  const ratio = median(ratios);
  const spread = `${Math.min(...ratios).toFixed(2)}-${Math.max(...ratios).toFixed(2)}`;
  const verdict = target === undefined ? '' : `, target ${target}x ${ratio >= target ? 'met' : 'MISSED'}`;
  const [ourRate, peerRate] = [ours, peer].map((side) => median(rates.get(side)!).toPrecision(4));
  console.log(
    `${name}: ${ratio.toFixed(2)}x ${peerName} (${spread}; ${Number(ourRate)}/s to ${Number(peerRate)}/s)${verdict}`,
  );
}

const warmed = new WeakSet<Contender>();

async function warmUp(side: Contender, milliseconds: number): Promise<void> {
  let done = warmed.has(side) ? Infinity : 0;
  do done += ((await side.measure(milliseconds)) * milliseconds) / 1000;
  while (done < (side.warmUp ?? 0));
  warmed.add(side);
}

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}
