namespace LearnedGradient;

/// <summary>Gathers pairs of values that should be equal, and says how far they are from it, whatever their unit.</summary>
internal sealed class MismatchMeter
{
    private long count;
    private double sum, squares, squaredDifferences;

    /// <summary>
    /// <c>mean (a - b)² / (2 variance)</c>: 0 for equal values, and about 1 for unrelated ones. Constant values are no
    /// evidence, and give 1 too.
    /// </summary>
    public double Mismatch
    {
        get
        {
            const double Rounding = 1e-10;
            double spread = squares - sum * sum / (2 * count);
            return spread > Rounding * squares ? squaredDifferences / spread : 1;
        }
    }

    public void Add(double a, double b)
    {
        count++;
        sum += a + b;
        squares += a * a + b * b;
        squaredDifferences += (a - b) * (a - b);
    }
}
