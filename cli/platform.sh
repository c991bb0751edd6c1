# What the JVM needs on some machines only, which jvm.options cannot express. The launchers read this with ".".
# shellcheck shell=sh disable=SC2034 # The launchers use platform_flags.

platform_flags=
# JDK 17 leaves AVX-512 off on Skylake servers, where it is a third faster for our kernels.
if grep -qsm1 avx512dq /proc/cpuinfo; then platform_flags=-XX:UseAVX=3; fi
# Where the heavy kernels are machine code, less inlining halves the time that the JIT takes from a cold job. It slows the
# warm steps of a tiny single run, which stay bytecode, by up to a tenth.
if grep -qsm1 avx2 /proc/cpuinfo; then platform_flags="$platform_flags -XX:FreqInlineSize=50"; fi

# In the C locale, Java on Linux cannot open a file whose name is not ASCII.
case ${OSTYPE:-$(uname)}:${LC_ALL:-${LC_CTYPE:-${LANG:-C}}} in
  [Ll]inux*:C | [Ll]inux*:POSIX) export LC_ALL=C.UTF-8 ;;
esac
