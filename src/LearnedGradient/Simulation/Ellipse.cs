namespace LearnedGradient;

/// <summary>An ellipse of one value, on a grid whose outer pixel centres are at -1 and 1. The angle is in degrees.</summary>
internal readonly record struct Ellipse(double Value, double HalfWidth, double HalfHeight, double X, double Y, double Angle)
{
    /// <summary>Adds the value to the pixels whose centres lie inside.</summary>
    public void AddTo(Span<float> image, int rows, int columns)
    {
        for (int row = 0; row < rows; row++)
        {
            foreach (ref float pixel in Chord(image, row, rows, columns))
                pixel += (float)Value;
        }
    }

    /// <summary>Sets the pixels whose centres lie inside.</summary>
    public void Paint(Span<float> image, int rows, int columns)
    {
        for (int row = 0; row < rows; row++)
            Chord(image, row, rows, columns).Fill((float)Value);
    }

    /// <summary>The pixels of one row that lie inside: between the roots of a quadratic in x.</summary>
    private Span<float> Chord(Span<float> image, int row, int rows, int columns)
    {
        double dy = (rows > 1 ? 1 - 2.0 * row / (rows - 1) : 0) - Y;
        if (Math.Abs(dy) > Math.Max(HalfWidth, HalfHeight))
            return [];

        (double sin, double cos) = double.SinCosPi(Angle / 180);
        (double a2, double b2) = (HalfWidth * HalfWidth, HalfHeight * HalfHeight);
        double reach2 = a2 * sin * sin + b2 * cos * cos;
        if (dy * dy >= reach2)
            return [];

        double middle = X + dy * sin * cos * (a2 - b2) / reach2;
        double half = HalfWidth * HalfHeight * Math.Sqrt(reach2 - dy * dy) / reach2;
        double perUnit = (columns - 1) / 2.0;
        int first = (int)Math.Max(0, Math.Ceiling((middle - half + 1) * perUnit));
        int last = (int)Math.Min(columns - 1, Math.Floor((middle + half + 1) * perUnit));
        return first <= last ? image.Slice(row * columns + first, last - first + 1) : [];
    }
}
