/* YAML reads nearly all of JSON, and keeps line numbers. This mends the rest. */
#pragma once

/*
 * Rewrites what libyaml would refuse: the pairs of \u escapes in which JSON writes an emoji, and,
 * in a text that is JSON, comments and tabs. Every line keeps its number. The caller frees the
 * result.
 */
char *json_forms_to_yaml(const char *text);
