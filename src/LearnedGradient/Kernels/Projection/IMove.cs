namespace LearnedGradient.Kernels;

/// <summary>Which way a value goes between a lane and its place in an ordinary array. The JIT compiles a loop for each.</summary>
internal unsafe interface IMove
{
    static abstract void Move(float* packed, float* plain);
}

internal readonly unsafe struct Pack : IMove
{
    public static void Move(float* packed, float* plain) => *packed = *plain;
}

internal readonly unsafe struct Unpack : IMove
{
    public static void Move(float* packed, float* plain) => *plain = *packed;
}

internal readonly unsafe struct UnpackAndAdd : IMove
{
    public static void Move(float* packed, float* plain) => *plain += *packed;
}
