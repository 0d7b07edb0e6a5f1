// The types of jacobid.js, which is checked against them. The fields are those of openapi.json.

export type Row = readonly number[] | Float64Array;
/** Rows, or a stack of matrices. */
export type RealMatrix = readonly Row[] | readonly (readonly Row[])[];
/** The text or the bytes of a file, in any format that the daemon reads. */
export type MatrixFile = string | Blob | ArrayBuffer | Uint8Array;
export type Matrix =
  | RealMatrix
  | { real: RealMatrix; imag: RealMatrix }
  | { format: string; [field: string]: unknown }
  | MatrixFile;

export interface StrategyObject {
  name?: string;
  seed?: number;
  pairs?: number[][];
  reverse?: boolean;
  permutation?: number[];
  shift?: number;
}
export type Strategy = string | StrategyObject;

/** Indices count from 1. The daemon refuses a field that it does not know. */
export interface JobRequest {
  matrix: Matrix;
  b?: Matrix;
  problem?: "symmetric" | "skew" | "svd";
  select?: [first: number, last: number];
  interval?: [low: number | null, high: number | null];
  order?: "ascending" | "descending";
  vectors?: boolean;
  certify?: boolean;
  refine?: boolean;
  center?: boolean;
  b_cutoff?: number;
  precision?: number;
  method?: "auto" | "jacobi" | "j-jacobi" | "preconditioned";
  partition?: number[];
  block_size?: number;
  strategy?: Strategy;
  timeout?: number;
  [field: string]: unknown;
}

export interface Problem {
  status: number;
  code: string;
  detail: string;
}

export type Status = "queued" | "running" | "succeeded" | "unconverged" | "failed" | "cancelled";

export interface Job {
  id: string;
  status: Status;
  n: number;
  attempt: number;
  created_at: string;
  started_at: string | null;
  finished_at: string | null;
  expires_at: string | null;
  progress: Sweep | null;
  events_url: string;
  token?: string;
  error?: Problem;
}

export interface Sweep {
  sweep: number;
  off_norm: number | null;
  contraction: number | null;
  transformed: number;
  skipped: number;
  method: string;
  min_cosine?: number;
}

/** `done` of `total` values are resolved, or members of a stack solved. */
export interface Progress {
  stage: string;
  number: number;
  done: number;
  total: number;
}

export interface Classification {
  kind: string;
  class: string;
  convergence_proven: boolean;
}

export type Complex<T> = { real: T; imag: T };
/** A member that failed is null. */
export type Stacked<T> = (T | null)[];

/** What was read. */
export interface InputReport {
  format: string;
  shape: number[];
  complex?: boolean;
  precision?: number;
  variable?: string;
  factor?: string;
  passed_over?: string[];
  passed_over_count?: number;
}

/**
 * Vector k is item k. The defaults describe one real matrix; a complex one gives
 * `Result<number[], Complex<number[][]>>`, and a stack `Result<Stacked<number[]>, ...>`.
 */
export interface Result<List = number[], Vectors = number[][]> {
  n: number;
  equation?: string;
  order: "ascending" | "descending";
  select: [first: number, last: number] | null;
  eigenvalues?: List;
  eigenvectors?: Vectors;
  singular_values?: List;
  left_vectors?: Vectors;
  right_vectors?: Vectors;
  error_bounds?: OrNull<List>;
  vector_bounds?: OrNull<List>;
  sensitivities?: OrNull<List>;
  clusters?: [first: number, last: number][];
  shape?: [rows: number, columns: number];
  infinite?: number;
  dropped?: number;
  precision?: number;
  count?: number;
  failed?: number;
  errors?: { index: number; code: string; detail: string }[];
  labels?: string[];
  column_labels?: string[];
  input?: { matrix: InputReport; b?: InputReport };
  converged: boolean;
  sweeps: number;
  off_norms: number[];
  stages?: { name: string; seconds: number; sweeps?: number; off_norms?: number[] }[];
  residual?: number | null;
  orthogonality?: number | null;
  method: string;
  pivot_order: string;
  kernel: string;
  partition: number[];
  strategy: StrategyObject & Classification;
  warnings: string[];
  timing: { solve_seconds: number };
}
type OrNull<T> = T extends (infer Item)[] ? OrNull<Item>[] : T | null;

/** A later daemon may send other names too. */
export type JobEvent = { id: number } & (
  | { name: "status"; data: Job }
  | { name: "sweep"; data: Sweep }
  | { name: "stage" | "progress"; data: Progress }
  | { name: "result"; data: Result }
  | { name: "error"; data: Problem }
);

export interface StrategyEntry {
  name: string;
  description: string;
  seeded: boolean;
}

export type Blocks = { blocks: number } | { partition: number[] };

export interface Analysis extends Classification {
  blocks: number;
  parallel_steps: number;
  pairs: number[][];
  ordering_matrix: number[][];
  families: Record<string, boolean>;
  bound: Record<string, unknown> | null;
  witness: Record<string, unknown> | null;
}

export interface Comparison {
  equivalent: boolean;
  shift_equivalent: boolean;
  weak_equivalent: boolean;
  permutation_equivalent: boolean;
  witnesses: Record<string, Record<string, unknown> | null>;
}

export interface CallOptions {
  signal?: AbortSignal;
  /**
   * For how many seconds a fault that may pass is retried. By default 60, but 3 until the daemon
   * has answered once. 0 never retries.
   */
  patience?: number;
  onRetry?: (cause: Refusal) => void;
}

/** The part of a result to fetch. */
export interface View {
  select?: [first: number, last: number];
  vectors?: boolean;
}

export interface Listeners {
  onStatus?: (job: Job) => void;
  onSweep?: (sweep: Sweep) => void;
  onStage?: (stage: Progress) => void;
  onProgress?: (progress: Progress) => void;
}

/** A refusal, a failed job, or no answer at all, which has status 0 and the code "unreachable". */
export class Refusal extends Error {
  constructor(problem: Problem, retryAfter?: number);
  status: number;
  code: string;
  /** The seconds for which the daemon asked to be left alone. */
  retryAfter: number;
  /** Whether the same call may succeed later. */
  get mayPass(): boolean;
}

export class Client {
  /** `url` may have a path, as behind a proxy. `patience` is the default for each call. */
  constructor(url: string | URL, options?: { key?: string; patience?: number });

  /** Submits a job and follows it. An abort, or a listener that throws, cancels the job. */
  solve<R = Result>(request: JobRequest, options?: CallOptions & Listeners): Promise<R>;

  /** Resolves once the job is stored. However often it is retried, there is one job. */
  submit(request: JobRequest, options?: CallOptions & { idempotencyKey?: string }): Promise<Job>;

  /**
   * Yields each event after the one whose id is `after`, once, up to "result" or "error". A broken
   * stream is resumed. An abort leaves the job running.
   */
  events(
    id: string,
    options?: CallOptions & View & { after?: number; onOpen?: () => void },
  ): AsyncGenerator<JobEvent, void>;

  job(id: string, options?: CallOptions): Promise<Job>;
  jobs(
    options?: CallOptions & { limit?: number; cursor?: string; status?: Status },
  ): Promise<{ jobs: Job[]; next: string | null }>;
  result<R = Result>(id: string, options?: CallOptions & View): Promise<R>;
  /** A file of the result, such as "result.npz" or "eigenvalues.csv". */
  download(id: string, name: string, options?: CallOptions & View): Promise<Blob>;
  cancel(id: string, options?: CallOptions): Promise<Job>;
  delete(id: string, options?: CallOptions): Promise<void>;

  strategies(options?: CallOptions): Promise<{ strategies: StrategyEntry[]; default: string }>;
  analyze(
    question: Blocks & { strategy: Strategy; rho?: number },
    options?: CallOptions,
  ): Promise<Analysis>;
  compare(
    question: Blocks & { a: Strategy; b: Strategy },
    options?: CallOptions,
  ): Promise<Comparison>;
}
