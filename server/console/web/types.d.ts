// The parts of api/openapi.json that the console reads, and its own records.
declare const Chart: typeof import("chart.js").Chart;
type Plot = import("chart.js").Chart<"line" | "bar", Point[]>;
type Series = import("chart.js").ChartDataset<"line" | "bar", Point[]>;

/** `y` is where `value` is drawn. */
type Point = { x: number; y: number; value: number };

type Problem = { status: number; code: string; detail: string };
type Sweep = { sweep: number; off_norm: number | null; method: string };
type Strategy = { name?: string; seed?: number; pairs?: number[][] };
type StrategyEntry = { name: string; description: string; seeded: boolean };
type Classification = { kind: string; class: string; convergence_proven: boolean };
type Analysis = Classification & {
  ordering_matrix: number[][];
  pairs: number[][];
  parallel_steps: number;
};

interface Job {
  id: string;
  status: "queued" | "running" | "succeeded" | "unconverged" | "failed" | "cancelled";
  n: number;
  created_at: string;
  token?: string;
  error?: Problem;
}

interface Result {
  n: number;
  select: [number, number];
  eigenvalues: number[];
  error_bounds?: (number | null)[];
  eigenvectors?: number[][];
  labels?: string[];
  sweeps: number;
  off_norms: number[];
  method: string;
  pivot_order: string;
  partition: number[];
  strategy: Strategy & Classification;
  residual?: number;
  warnings: string[];
  timing: { solve_seconds: number };
}

/** A matrix as the user gave it: text, or a file of this name. */
type Source = { name: string; text?: string; file?: File };

/** What the form sends. `options` is the query. */
type Submission = { matrix: Source; b?: Source; options: Record<string, string> };

/** What the daemon does not keep of a job: the names that the user knows it by. */
type Caption = { name: string; settings: string };
