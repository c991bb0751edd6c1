# What the JVM needs on some machines only, which jvm.options cannot express. The launchers read this with ".".
# shellcheck shell=sh disable=SC2034 # The launchers use platform_flags.

platform_flags=
# JDK 17 leaves AVX-512 off on Skylake servers, where it is a third faster for our kernels.
if grep -qsm1 avx512dq /proc/cpuinfo; then platform_flags=-XX:UseAVX=3; fi
# Where kernels are machine code, Java only drives them. Less inlining does that as fast, for under half the JIT's time.
if grep -qsm1 avx2 /proc/cpuinfo; then platform_flags="$platform_flags -XX:FreqInlineSize=50"; fi

# In the C locale, Java on Linux cannot open a file whose name is not ASCII.
case ${OSTYPE:-$(uname)}:${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
  [Ll]inux*:C | [Ll]inux*:POSIX) export LC_ALL=C.UTF-8 ;;
esac
