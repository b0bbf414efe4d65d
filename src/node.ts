export { type ReadFileOptions, readModelFile } from "./cli/model-file.js";
