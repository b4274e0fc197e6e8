/* Run-time choice of instructions, so that one binary runs on any machine. */
#pragma once
#include <stddef.h>
#include <stdint.h>

enum { PORTABLE, AVX2, AVX512, AVX512_VNNI };

#if defined(__x86_64__) && defined(__GNUC__)
#define HAS_VECTOR_KERNELS 1
#define INLINE static inline __attribute__((always_inline))
#define FOR_AVX2 static __attribute__((target("avx2,fma"), unused))
#define INLINE_AVX2 FOR_AVX2 inline __attribute__((always_inline))
#define FOR_AVX512 static __attribute__((target("avx512f,avx512bw,fma"), unused))
#define INLINE_AVX512 FOR_AVX512 inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
#else
#define HAS_VECTOR_KERNELS 0
#define INLINE static inline
#define FOR_AVX2 static inline
#define FOR_AVX512 static inline
#endif

static inline int supported_level(void) {
#if HAS_VECTOR_KERNELS
    if (__builtin_cpu_supports("avx512bw"))
        return __builtin_cpu_supports("avx512vnni") ? AVX512_VNNI : AVX512;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return AVX2;
#endif
    return PORTABLE;
}

/* Compiles the plain C of name_loop for each width, and defines name(level, ...) to choose. */
#define UNWRAP(...) __VA_ARGS__
#define VECTORISE(name, parameters, arguments)                           \
    FOR_AVX2 void name##_avx2 parameters { name##_loop arguments; }      \
    FOR_AVX512 void name##_avx512 parameters { name##_loop arguments; }  \
    static inline void name(int level, UNWRAP parameters) {              \
        if (level == PORTABLE) name##_loop arguments;                    \
        else if (level == AVX2) name##_avx2 arguments;                   \
        else name##_avx512 arguments;                                    \
    }
