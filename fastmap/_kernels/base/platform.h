/* What compilers and processors spell differently: forced inlining, bit operations, prefetching,
 * and asking the processor which instructions it has.
 *
 * There are two dialects of C here. GCC, MinGW and every clang (Apple's and clang-cl too) take GNU
 * attributes, builtins and inline assembly. Microsoft's compiler has intrinsics instead.
 *
 * One build must run on every x86-64 processor, so instructions newer than SSE2 are used only
 * after a check at run time. */
#ifndef FASTMAP_PLATFORM_H
#define FASTMAP_PLATFORM_H

#include <stdint.h>
#include <string.h>

#if SIZE_MAX < UINT64_MAX
#error "fastmap needs a 64-bit target"
#endif

#if defined(__BYTE_ORDER__) && __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
#error "fastmap reads its bitmaps as little-endian words"
#endif

#if defined(_MSC_VER) && !defined(__clang__)
#define FASTMAP_MSVC
#include <intrin.h>
/* Fused multiply-adds would make results depend on the processor. Other compilers get a flag from
 * setup.py, but this one has none, and fuses by default before Visual Studio 2022. */
#pragma fp_contract(off)
#endif

/* ARM64EC is ARM code that defines the macros of x86-64 too. */
#if (defined(__x86_64__) || defined(_M_X64)) && !defined(_M_ARM64EC)
#define FASTMAP_X86_64
#endif

/* Forced inlining.
 *
 * Cython has no syntax for attributes, so these two pose as return types, and both mean void:
 * `cdef inline inlined f()` becomes `static inline inlined f()` in C.
 *   inlined     The function is inlined into every caller, so constant arguments fold away.
 *   flattened   Everything that the function calls is inlined into it.
 * FASTMAP_INLINED is for functions written in C, and stands in place of `static inline`. */
#ifdef FASTMAP_MSVC
#pragma warning(disable : 4141) /* `inline __forceinline` counts as saying `inline` twice */
#define inlined __forceinline void
#define flattened void /* the nearest thing in Microsoft's C is /Ob3, which setup.py passes */
#define FASTMAP_INLINED static __forceinline
#else
#define inlined __attribute__((always_inline)) void
#define flattened __attribute__((flatten)) void
#define FASTMAP_INLINED __attribute__((always_inline)) static inline
#endif

/* The processor's features.
 *
 * These ask the processor itself. __builtin_cpu_supports would need a symbol from the compiler's
 * run-time library, which not every toolchain links into an extension module. */
#ifdef FASTMAP_X86_64
/* The cpuid instruction answers a numbered question, called a leaf, in four registers. */
typedef struct {
    uint32_t eax, ebx, ecx, edx;
} CpuidLeaf;

static inline CpuidLeaf read_cpuid(int number) {
    CpuidLeaf leaf;
#ifdef FASTMAP_MSVC
    int registers[4];
    __cpuidex(registers, number, 0);
    memcpy(&leaf, registers, sizeof leaf);
#else
    __asm__ volatile("cpuid"
                     : "=a"(leaf.eax), "=b"(leaf.ebx), "=c"(leaf.ecx), "=d"(leaf.edx)
                     : "a"(number), "c"(0));
#endif
    return leaf;
}

/* A bit for each kind of register that the operating system saves when it switches threads.
 * The instruction faults unless cpuid reports OSXSAVE. */
static inline uint32_t saved_registers(void) {
#ifdef FASTMAP_MSVC
    return (uint32_t)_xgetbv(0);
#else
    uint32_t low;
    __asm__ volatile("xgetbv" : "=a"(low) : "c"(0) : "edx");
    return low;
#endif
}

static inline int has_popcnt(void) { return (read_cpuid(1).ecx >> 23) & 1; }

/* FASTMAP_AVX2 goes before a function that uses AVX2, to be called only if has_avx2(). It is
 * undefined where no such function can be compiled: off x86-64, and with clang-cl before version
 * 19, whose headers hide the intrinsics unless the whole file is compiled for AVX2. */
#ifdef FASTMAP_MSVC
#define FASTMAP_AVX2
#elif !defined(_MSC_VER) || __clang_major__ >= 19
#define FASTMAP_AVX2 __attribute__((target("avx2")))
#endif
#endif

/* Whether FASTMAP_AVX2 functions may run: the processor has AVX2, BMI1, BMI2 and POPCNT, and the
 * operating system saves the AVX registers. This is slow, so keep the answer. */
static inline int has_avx2(void) {
#ifdef FASTMAP_AVX2
    const uint32_t osxsave_and_avx = (1u << 27) | (1u << 28);
    const uint32_t sse_and_avx_registers = (1u << 1) | (1u << 2);
    const uint32_t bmi1_avx2_and_bmi2 = (1u << 3) | (1u << 5) | (1u << 8);
    const uint32_t last_leaf = read_cpuid(0).eax;
    return last_leaf >= 7 && has_popcnt() &&
           (read_cpuid(1).ecx & osxsave_and_avx) == osxsave_and_avx &&
           (saved_registers() & sse_and_avx_registers) == sse_and_avx_registers &&
           (read_cpuid(7).ebx & bmi1_avx2_and_bmi2) == bmi1_avx2_and_bmi2;
#else
    return 0;
#endif
}

/* The position of the lowest or highest set bit, in a word that is not zero. */
#ifdef FASTMAP_MSVC
static inline int lowest_bit(uint64_t word) {
    unsigned long index;
    _BitScanForward64(&index, word);
    return (int)index;
}
static inline int highest_bit(uint64_t word) {
    unsigned long index;
    _BitScanReverse64(&index, word);
    return (int)index;
}
#else
static inline int lowest_bit(uint64_t word) { return __builtin_ctzll(word); }
static inline int highest_bit(uint64_t word) { return 63 - __builtin_clzll(word); }
#endif

/* Start to load an address into the cache. It is only a hint, and no address faults. */
static inline void prefetch(const void *address) {
#if !defined(FASTMAP_MSVC)
    __builtin_prefetch(address);
    __asm__ __volatile__(""); /* or GCC drops a function that only prefetches, as having no effect */
#elif defined(FASTMAP_X86_64)
    _mm_prefetch((const char *)address, _MM_HINT_T0);
#else
    __prefetch(address);
#endif
}

/* count_bits: how many bits of a word are set. The first x86-64 processors lack the POPCNT
 * instruction, so there a flag chooses between it and plain arithmetic. */
#ifdef FASTMAP_X86_64
/* Count within each 2, 4 and 8 bits, and let a multiplication add up the bytes in the top one. */
static inline int count_bits_portable(uint64_t word) {
    word -= (word >> 1) & 0x5555555555555555u;
    word = (word & 0x3333333333333333u) + ((word >> 2) & 0x3333333333333333u);
    word = (word + (word >> 4)) & 0x0f0f0f0f0f0f0f0fu;
    return (int)((word * 0x0101010101010101u) >> 56);
}
#endif

#if defined(FASTMAP_X86_64) && !defined(FASTMAP_MSVC)
/* Each extension module has its own flag, which is set as the system loads the module. */
static _Bool popcnt_is_usable;
__attribute__((constructor)) static void detect_popcnt(void) { popcnt_is_usable = has_popcnt(); }

static inline int count_bits(uint64_t word) {
    if (__builtin_expect(popcnt_is_usable, 1)) {
        /* The builtin would be a library call. `volatile` keeps this behind the check. */
        __asm__ volatile("popcntq %0, %0" : "+r"(word) : : "cc");
        return (int)word;
    }
    return count_bits_portable(word);
}
#elif defined(FASTMAP_X86_64)
/* Microsoft's C has no constructors that are sure to survive its linker, so the first call asks.
 * Threads that race to do so store the same answer. */
static inline int count_bits(uint64_t word) {
    static volatile enum { POPCNT_UNKNOWN, POPCNT_PRESENT, POPCNT_ABSENT } popcnt;
    if (popcnt == POPCNT_PRESENT)
        return (int)__popcnt64(word);
    if (popcnt == POPCNT_UNKNOWN)
        popcnt = has_popcnt() ? POPCNT_PRESENT : POPCNT_ABSENT;
    return count_bits_portable(word);
}
#elif defined(FASTMAP_MSVC)
static inline int count_bits(uint64_t word) { return (int)_CountOneBits64(word); }
#else
static inline int count_bits(uint64_t word) { return __builtin_popcountll(word); }
#endif

/* Words at any alignment. Compilers turn each memcpy into one move. */
static inline uint64_t load_word(const uint8_t *bytes) {
    uint64_t word;
    memcpy(&word, bytes, sizeof word);
    return word;
}

static inline void store_word(uint8_t *bytes, uint64_t word) { memcpy(bytes, &word, sizeof word); }

/* At least 57 bits of a bitmap, starting at any position. */
static inline uint64_t bits_from(const uint64_t *bitmap, int64_t position) {
    return load_word((const uint8_t *)bitmap + (position >> 3)) >> (position & 7);
}

/* A bit for each of 16 bytes, set where the byte is not zero. */
#ifdef FASTMAP_X86_64
#include <emmintrin.h>
static inline uint64_t nonzero_bits(const uint8_t *bytes) {
    __m128i zeros = _mm_cmpeq_epi8(_mm_loadu_si128((const __m128i *)bytes), _mm_setzero_si128());
    return (uint64_t)(_mm_movemask_epi8(zeros) ^ 0xffff);
}
#else
static inline uint64_t nonzero_bits(const uint8_t *bytes) {
    const uint64_t low_seven = 0x7f7f7f7f7f7f7f7fu;
    uint64_t halves[2];
    memcpy(halves, bytes, sizeof halves);
    for (int i = 0; i < 2; i++) {
        /* Adding 0x7f carries into a byte's top bit if any of its low seven bits is set. */
        uint64_t top_bits = (((halves[i] & low_seven) + low_seven) | halves[i]) & ~low_seven;
        /* The multiplication gathers the eight top bits in the highest byte. */
        halves[i] = (top_bits * 0x0002040810204081u) >> 56;
    }
    return halves[0] | (halves[1] << 8);
}
#endif

/* Doubles that are not negative sort as their bits do. */
static inline uint64_t double_bits(double value) {
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

static inline double bits_double(uint64_t bits) {
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

#endif
