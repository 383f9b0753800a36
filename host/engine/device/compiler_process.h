/* The far side of engine/device/compiler.h. */
#pragma once

/* Builds and runs programs for the parent process, until that goes. */
void compiler_process_serve(void);
