/* Code for several instruction sets in one binary, so that it runs on any machine. */
#pragma once
#include <stddef.h>
#include <stdint.h>

/* The kernels that this compiler can build. A level is an index into KERNEL_NAMES, and
 * a CPU that runs one level runs all those below it. */
#if defined(__x86_64__) && defined(__GNUC__)
#define HAS_AVX2
#define HAS_AVX512
#define KERNEL_NAMES "portable avx2 avx512 avx512_vnni"
enum { PORTABLE, AVX2, AVX512, AVX512_VNNI };
#define FOR_AVX2 static __attribute__((target("avx2,fma"), unused))
#define FOR_AVX512 static __attribute__((target("avx512f,avx512bw,fma"), unused))

/* MSVC takes any intrinsic in any function. Clang in its place needs /arch:AVX2. */
#elif defined(_M_X64) && !defined(_M_ARM64EC) && (!defined(__clang__) || defined(__AVX2__))
#define HAS_AVX2
#define KERNEL_NAMES "portable avx2"
enum { PORTABLE, AVX2 };
#define FOR_AVX2 static

#elif defined(__aarch64__) && defined(__GNUC__)
#define HAS_NEON
#define KERNEL_NAMES "portable neon neon_dotprod"
enum { PORTABLE, NEON, NEON_DOTPROD };

#else
#define KERNEL_NAMES "portable"
enum { PORTABLE };
#endif

#ifdef __GNUC__
#define ALWAYS_INLINE inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 4")
/* Code in 128-bit vectors is slow until the wider ones are cleared. GCC sees to that. */
#define LEAVE_AVX2()
#else
#define ALWAYS_INLINE __forceinline
#define UNROLLED
#define LEAVE_AVX2() _mm256_zeroupper()
#endif

#define INLINE static ALWAYS_INLINE
#define INLINE_AVX2 FOR_AVX2 ALWAYS_INLINE
#define INLINE_AVX512 FOR_AVX512 ALWAYS_INLINE

/* Compiles the plain C of name_loop for each width, and defines name(level, ...) to choose.
 * ARM has one width, and MSVC cannot give a function a width of its own. */
#define UNWRAP(...) __VA_ARGS__
#ifdef HAS_AVX512
#define VECTORISE(name, parameters, arguments)                           \
    FOR_AVX2 void name##_avx2 parameters { name##_loop arguments; }      \
    FOR_AVX512 void name##_avx512 parameters { name##_loop arguments; }  \
    static inline void name(int level, UNWRAP parameters) {              \
        if (level == PORTABLE) name##_loop arguments;                    \
        else if (level == AVX2) name##_avx2 arguments;                   \
        else name##_avx512 arguments;                                    \
    }
#else
#define VECTORISE(name, parameters, arguments) \
    static inline void name(int level, UNWRAP parameters) { name##_loop arguments; }
#endif
