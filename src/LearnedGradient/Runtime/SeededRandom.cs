namespace LearnedGradient;

/// <summary>
/// What a stream of random numbers is for. Streams of one seed are independent, so validation is never training data.
/// </summary>
internal enum RandomStream
{
    Weights,
    Training,
    Validation,
    Simulation,
    Bootstrap,
}

/// <summary>
/// SplitMix64, started from a hash of (seed, stream, index). Any example of a run can be drawn without those before it, so
/// the step number is all the random state that a checkpoint needs.
/// </summary>
internal sealed class SeededRandom(long seed, RandomStream stream, long index = 0) : Random
{
    private const ulong Increment = 0x9E3779B97F4A7C15;

    private ulong state = Mix(Mix(Mix((ulong)seed + Increment) + (ulong)stream) + (ulong)index);

    public override int Next() => Next(int.MaxValue);

    public override int Next(int maxValue) => (int)(Sample() * maxValue);

    public override int Next(int minValue, int maxValue) => (int)(minValue + (long)(Sample() * ((long)maxValue - minValue)));

    public override void NextBytes(byte[] buffer) => NextBytes(buffer.AsSpan());

    protected override double Sample() => (Mix(state += Increment) >> 11) / (double)(1UL << 53);

    private static ulong Mix(ulong z)
    {
        z = (z ^ (z >> 30)) * 0xBF58476D1CE4E5B9;
        z = (z ^ (z >> 27)) * 0x94D049BB133111EB;
        return z ^ (z >> 31);
    }
}

internal static class Distributions
{
    public static double Uniform(this Random random, double low, double high) => low + (high - low) * random.NextDouble();

    public static double LogUniform(this Random random, double low, double high) =>
        low * Math.Pow(high / low, random.NextDouble());

    public static double Exponential(this Random random, double mean) => -mean * Math.Log(1 - random.NextDouble());

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    /// <summary>The number of arrivals in a unit-rate process; for small means.</summary>
    public static int Poisson(this Random random, double mean)
    {
        int count = 0;
        while ((mean -= random.Exponential(1)) > 0)
            count++;
        return count;
    }

    /// <summary>A libtorch generator, for drawing whole tensors.</summary>
    public static Generator NextGenerator(this Random random) => new((ulong)random.Next());
}
