/* The far side of engine/opencl/compiler.h. */
#pragma once

/* Builds and runs programs for the parent process, until that goes. */
void compiler_process_serve(void);
