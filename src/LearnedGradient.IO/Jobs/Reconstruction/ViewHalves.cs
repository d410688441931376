namespace LearnedGradient.IO;

/// <summary>Two images of a slice that share no data: one from every other view, and one from the rest.</summary>
internal sealed record ViewHalves(Picture Odd, Picture Even, string Method)
{
    /// <summary>Their RMS difference over the standard deviation of their mean: 2 for unrelated images.</summary>
    public double Disagreement
    {
        get
        {
            IEnumerable<double> mean = Odd.Values.Zip(Even.Values, (odd, even) => ((double)odd + even) / 2);
            double level = mean.Average(), contrast = mean.Sum(value => (value - level) * (value - level));
            double difference = Odd.Values.Zip(Even.Values, (odd, even) => Math.Pow(odd - even, 2)).Sum();
            return contrast > 0 ? Math.Sqrt(difference / contrast) : 0;
        }
    }

    /// <summary>Null for a single view.</summary>
    public static ViewHalves? Of(SliceStudy study)
    {
        // In the order of their angles, so that each half covers the arc however the views were taken.
        Angles angles = study.System.Slice.Geometry.Angles;
        int[] order = [.. Enumerable.Range(0, angles.Count).OrderBy(view => angles[view] - 360 * Math.Floor(angles[view] / 360))];
        if (order.Length < 2)
            return null;

        (Picture even, string settings) = Half(0);
        return new ViewHalves(Half(1).Image, even, $"{study.Method.Name}, {settings}");

        (Picture Image, string Settings) Half(int parity) =>
            study.Reconstruct(study.Method, study.System, [.. order.Where((_, rank) => rank % 2 == parity).Order()]);
    }

    public Section Show(DisplayWindow window)
    {
        Figure both = new Figure("Odd views", Odd) { Rival = new Figure("Even views", Even) }.Within(SliceStudy.OtherSide);
        Picture difference = Odd with { Values = [.. Odd.Values.Zip(Even.Values, (odd, even) => odd - even)] };
        return new Section(
            "What the data do not pin down",
            $"Odd and even views, each reconstructed alone ({Method}).",
            new Panel("A detail that is real stays as you slide the divider over it.", both) { Window = window },
            new Panel(
                "Colour marks what rests on noise or too few views, while an error that both halves share does not show.",
                new Figure("Odd less even", difference).Within(SliceStudy.OtherSide))
            { IsSigned = true });
    }
}
