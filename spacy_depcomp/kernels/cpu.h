/* The highest level of dispatch.h that this CPU and its operating system can run. */
#pragma once
#include "dispatch.h"

#if defined(HAS_AVX512)
static inline int supported_level(void) {
    if (__builtin_cpu_supports("avx512bw"))
        return __builtin_cpu_supports("avx512vnni") ? AVX512_VNNI : AVX512;
    return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") ? AVX2 : PORTABLE;
}

#elif defined(HAS_AVX2)
#include <immintrin.h>
#include <intrin.h>

static inline int supported_level(void) {
    enum { EAX, EBX, ECX };
    const int fma_osxsave_avx = 1 << 12 | 1 << 27 | 1 << 28, avx2 = 1 << 5;
    const unsigned xmm_and_ymm = 1 << 1 | 1 << 2;
    int registers[4];
    __cpuid(registers, 0);
    if (registers[EAX] < 7) return PORTABLE;
    __cpuid(registers, 1);
    if ((registers[ECX] & fma_osxsave_avx) != fma_osxsave_avx) return PORTABLE;
    /* The system must save the wide registers when it switches threads. */
    if ((_xgetbv(0) & xmm_and_ymm) != xmm_and_ymm) return PORTABLE;
    __cpuidex(registers, 7, 0);
    return registers[EBX] & avx2 ? AVX2 : PORTABLE;
}

#elif defined(HAS_NEON) && defined(__ARM_FEATURE_DOTPROD)
/* The compiler counts on it already, as it does for every Mac. */
static inline int supported_level(void) { return NEON_DOTPROD; }

#elif defined(HAS_NEON) && defined(__linux__)
#include <sys/auxv.h>

static inline int supported_level(void) {
    const unsigned long dotprod = 1 << 20; /* HWCAP_ASIMDDP, which older headers lack */
    return getauxval(AT_HWCAP) & dotprod ? NEON_DOTPROD : NEON;
}

#elif defined(HAS_NEON)
static inline int supported_level(void) { return NEON; }

#else
static inline int supported_level(void) { return PORTABLE; }
#endif
