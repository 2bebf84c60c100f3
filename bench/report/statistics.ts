function quantile(samples: readonly number[], fraction: number): number {
  const sorted = [...samples].sort((a, b) => a - b);
  const position = (sorted.length - 1) * fraction;
  const below = sorted[Math.floor(position)]!;
  return below + (sorted[Math.ceil(position)]! - below) * (position % 1);
}

export function median(samples: readonly number[]): number {
  return quantile(samples, 0.5);
}

function interquartileRange(samples: readonly number[]): number {
  return quantile(samples, 0.75) - quantile(samples, 0.25);
}

/** Half the range of the middle half of the samples, as a share of the median. */
export function spread(samples: readonly number[]): number {
  return interquartileRange(samples) / 2 / median(samples);
}

/** Half the width of a 95% interval for the median, as in the notch of a box plot. */
export function margin(samples: readonly number[]): number {
  return 1.58 * interquartileRange(samples) / Math.sqrt(samples.length);
}
