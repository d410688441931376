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

    /// <summary>The fine detail of each half that the other's FBP shows too; null where FBP cannot tell.</summary>
    public double? ConfirmedDetail { get; private init; }

    /// <summary>The period in pixels down to which the FBPs of the halves agree.</summary>
    public double? Resolution { get; private init; }

    /// <summary>Null for a single view.</summary>
    public static ViewHalves? Of(SliceStudy study)
    {
        ScanGeometry geometry = study.System.Slice.Geometry;
        if (geometry.Angles.Halves() is not var (odd, even))
            return null;

        (Picture ofEven, string settings) = study.Reconstruct(study.Method, study.System, even);
        var halves =
            new ViewHalves(study.Reconstruct(study.Method, study.System, odd).Image, ofEven, $"{study.Method.Name}, {settings}");
        if (!study.System.SeesAllOfSlice)
            return halves;

        (Tensor oddFbp, Tensor evenFbp) = (Fbp(odd), Fbp(even));
        return halves with
        {
            Resolution = DetailCheck.Resolution(oddFbp, evenFbp, geometry),
            ConfirmedDetail = new[]
            {
                DetailCheck.Confirmed(halves.Odd.ToTensor(), evenFbp, geometry.WithViews(even)),
                DetailCheck.Confirmed(halves.Even.ToTensor(), oddFbp, geometry.WithViews(odd)),
            }.Average(),
        };

        Tensor Fbp(int[] views) =>
            study.Reconstruct(new FbpMethod { Filter = FbpFilter.RamLak }, study.System, views).Image.ToTensor();
    }

    public Section Show(DisplayWindow window)
    {
        Figure both = new Figure("Odd views", Odd) { Rival = new Figure("Even views", Even) }.Within(SliceStudy.OtherSide);
        Picture difference = Odd with { Values = [.. Odd.Values.Zip(Even.Values, (odd, even) => odd - even)] };
        return new Section(
            "What the data leave uncertain",
            $"Odd and even views, each reconstructed alone ({Method}).",
            new Panel("A detail that is real stays as you slide the divider over it.", both) { Window = window },
            new Panel(
                "Colour marks what rests on noise or too few views, while an error that both halves share does not show.",
                new Figure("Odd minus even", difference).Within(SliceStudy.OtherSide))
            { IsSigned = true });
    }
}
