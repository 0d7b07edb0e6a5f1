// Short names for the client's types, and the console's own records.
declare const Chart: typeof import("chart.js").Chart;
type Plot = import("chart.js").Chart<"line" | "bar", Point[]>;
type Series = import("chart.js").ChartDataset<"line" | "bar", Point[]>;

/** `y` is where `value` is drawn. */
type Point = { x: number; y: number; value: number };

type Problem = import("./jacobid.js").Problem;
type Job = import("./jacobid.js").Job;
type Sweep = import("./jacobid.js").Sweep;
type Strategy = import("./jacobid.js").StrategyObject;
type StrategyEntry = import("./jacobid.js").StrategyEntry;
type Classification = import("./jacobid.js").Classification;
type Analysis = import("./jacobid.js").Analysis;

/** In a stack each list has one more axis, which answer.js takes off. */
type Result = import("./jacobid.js").Result;
type Answer = import("./answer.js").Answer;
type Value = import("./answer.js").Value;

/** One way to read an answer. */
type View = {
  name: "values" | "frequencies" | "components";
  title: string;
  /** What one row is called. */
  item: string;
  plotTitle: string;
  vectorTitle: string;
  headline: string;
  note: string;
  rows: Value[];
  columns: import("./cells.js").Column[];
  /** From a value's k to the number that the user sees, and back. */
  numberOf: (k: number) => number;
  /** Where the value is plotted, or NaN. */
  height: (value: Value) => number;
  /** Of the variance, by k. */
  shares?: Map<number, { own: number; cumulative: number }>;
};

/** A matrix as the user gave it: text, or a file of this name. */
type Source = { name: string; text?: string; file?: File };

/** What the form sends. `options` is the query. */
type Submission = { matrix: Source; b?: Source; options: Record<string, string> };

/** What the daemon does not keep of a job: the names that the user knows it by. */
type Caption = { name: string; settings: string; b?: string; view?: string };
