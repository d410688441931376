namespace LearnedGradient;

/// <summary>Argument checks whose messages are fit to show to a user as they are.</summary>
internal static class Require
{
    public static int InRange(int value, int least, int most, string what) =>
        value >= least && value <= most
            ? value
            : throw new ArgumentException($"The {what} must be from {least} to {most}, but is {value}.");

    /// <summary>The indices that a range picks out of <paramref name="count"/>, which must be at least one.</summary>
    public static int[] Within(Range range, int count, string what)
    {
        (int start, int end) = (range.Start.GetOffset(count), range.End.GetOffset(count));
        return start >= 0 && start < end && end <= count
            ? [.. Enumerable.Range(start, end - start)]
            : throw new ArgumentException($"The {what} must be a part of 0:{count} that is not empty, but are {start}:{end}.");
    }

    public static double Positive(double value, string what) =>
        value is >= 1e-12 and <= 1e12
            ? value
            : throw new ArgumentException($"The {what} must be a positive number from 1e-12 to 1e12, but is {value}.");

    public static double NotNegative(double value, string what) =>
        double.IsFinite(value) && value >= 0
            ? value
            : throw new ArgumentException($"The {what} must be zero or a positive number, but is {value}.");

    public static double Finite(double value, string what) =>
        double.IsFinite(value) ? value : throw new ArgumentException($"The {what} must be a finite number, but is {value}.");
}
