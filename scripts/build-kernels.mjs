// Compiles the WebAssembly kernels.
