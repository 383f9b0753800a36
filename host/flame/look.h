/* A flame's size, background, tone and filters. */
#pragma once

#include "flame/camera.h"

/* Adds them to the scene's `image`. Each point stands for `copies` of the other program's. */
void flame_write_look(struct flame_reader *reader, const struct flame_frame *frame, double copies,
                      struct node *image);
