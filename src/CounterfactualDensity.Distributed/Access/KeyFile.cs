using CounterfactualDensity.Data;

namespace CounterfactualDensity.Distributed.Access;

/// <summary>
/// The operator's file of named keys and teams, read again for every request. While it is missing or at fault, the
/// last good version stands, so that a slip of the editor locks no one out.
/// </summary>
internal sealed class KeyFile
{
    private readonly Lock _gate = new();
    private readonly string _path;
    private readonly Predicate<string> _isReadable;
    private string? _text;
    private KeyList _list;

    /// <param name="isReadable">Whether a place lies inside the coordinator's data locations.</param>
    /// <exception cref="InputException">The file is missing or at fault, and there is no earlier version.</exception>
    public KeyFile(string path, Predicate<string> isReadable)
    {
        _path = path;
        _isReadable = isReadable;
        _text = ReadText();
        _list = Parse(_text);
    }

    /// <summary>Raised once for each new version, with its fault, or with null if it is now in force.</summary>
    public event Action<string?>? Changed;

    public KeyList Current
    {
        get
        {
            lock (_gate)
            {
                var text = ReadText();
                if (text != _text)
                    Adopt(text);
                return _list;
            }
        }
    }

    private void Adopt(string? text)
    {
        _text = text;
        try
        {
            _list = Parse(text);
            Changed?.Invoke(null);
        }
        catch (InputException fault)
        {
            Changed?.Invoke(fault.Message);
        }
    }

    private KeyList Parse(string? text) =>
        KeyList.Parse(text ?? throw new InputException($"The key file {_path} cannot be read."), _path, _isReadable);

    private string? ReadText()
    {
        try
        {
            return File.ReadAllText(_path);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
